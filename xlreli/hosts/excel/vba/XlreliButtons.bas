' The buttons. Python says what to ask and what to open; only Repair formulas writes to the user's workbook.
Option Explicit

Public Sub XlreliRibbon(ByVal control As Object)
    XlreliPress control.Tag, False
End Sub

' A button on a sheet asks for its cells or file, as the selection is then on that sheet.
Public Sub XlreliPress(ByVal id As String, ByVal fromSheet As Boolean)
    Dim area As Object, book As Object, location As Variant
    On Error GoTo Failed
    If Not OnWindows() Then Err.Raise 1000, "xlreli", TextNeedsWindows()
    location = ""
    If ButtonTakes(id) = "selection" Then
        Set area = ChosenCells(fromSheet)
        If area Is Nothing Then Exit Sub
    ElseIf ButtonTakes(id) = "workbook" And (fromSheet Or id <> "Repair") Then
        location = ChosenFile(fromSheet)
        If VarType(location) = vbBoolean Then Exit Sub
    End If
    If id = "Explain" Then
        ExplainCell area.Cells(1, 1)
    ElseIf id = "Repair" Then
        If fromSheet Then Set book = OpenBook(location) Else Set book = ActiveWorkbook
        If book Is Nothing Then Err.Raise 1000, "xlreli", TextNoWorkbook()
        ShowMessage EnterAgain(book)
    Else
        Converse id, area, location
    End If
    Exit Sub
Failed:
    ShowMessage Err.Description
End Sub

Private Function ChosenCells(ByVal fromSheet As Boolean) As Object
    If fromSheet Then
        Set ChosenCells = AskRange(TextPickCells())
    ElseIf TypeName(Selection) = "Range" Then
        Set ChosenCells = Selection
    Else
        Err.Raise 1000, "xlreli", TextNoCells()
    End If
End Function

' False for Cancel.
Private Function ChosenFile(ByVal fromSheet As Boolean) As Variant
    If Not fromSheet And Not ActiveWorkbook Is Nothing Then
        If ActiveWorkbook.Path = "" Then Err.Raise 1000, "xlreli", TextNeverSaved()
        ' It may count as changed after a mere recalculation, so it is read as last saved, and Python says so.
        ' A workbook in OneDrive or SharePoint has a web address in place of a path.
        If InStr(ActiveWorkbook.FullName, "://") = 0 Then
            ChosenFile = ActiveWorkbook.FullName
            Exit Function
        End If
    End If
    ChosenFile = AskUser("file", TextPickFile(), "")
End Function

Private Sub ExplainCell(ByVal cell As Object)
    Dim reason As String
    reason = WhyError(cell)
    If reason = "" Then reason = TextNoError()
    ShowMessage reason
End Sub

' A reply is the kind of a prompt, its question and a suggestion; or what to do with a path, a message and the path.
Private Sub Converse(ByVal id As String, ByVal area As Object, ByVal location As String)
    Dim request() As Variant, reply As Variant, answer As Variant, book As Object
    ReDim request(0 To 2)
    request(1) = id
    request(2) = location
    AddTable request, area
    Do
        reply = AskPatiently(request)
        If reply(0) = "range" Then
            ' The picker takes no blank, so here Cancel means that there is no such table.
            AddTable request, AskRange(reply(1))
        ElseIf reply(0) = "text" Or reply(0) = "folder" Or reply(0) = "file" Then
            answer = AskUser(reply(0), reply(1), reply(2))
            If VarType(answer) = vbBoolean Then Exit Sub
            AddPair request, "", CStr(answer)
        Else
            Exit Do
        End If
    Loop
    If reply(0) = "browse" Then OpenFolder reply(2)
    If reply(0) = "open" Or reply(0) = "recalculate" Then Set book = OpenBook(reply(2))
    If reply(0) = "recalculate" Then EnterAgain book
    If reply(1) <> "" Then ShowMessage reply(1)
End Sub

' One cell stands for its whole table.
Private Sub AddTable(ByRef request() As Variant, ByVal area As Object)
    If area Is Nothing Then
        AddPair request, "", ""
        Exit Sub
    End If
    If area.Areas.Count = 1 And area.Rows.Count = 1 And area.Columns.Count = 1 Then Set area = area.CurrentRegion
    AddPair request, PlaceOf(area), ValuesOf(area)
End Sub

Private Sub AddPair(ByRef request() As Variant, ByVal place As String, ByVal values As Variant)
    ReDim Preserve request(0 To UBound(request) + 2)
    request(UBound(request) - 1) = place
    request(UBound(request)) = values
End Sub

' With alerts on, a long wait raises Excel's box about waiting for another application.
Private Function AskPatiently(ByVal request As Variant) As Variant
    Dim alerts As Boolean, problem As String
    alerts = Application.DisplayAlerts
    Application.DisplayAlerts = False
    On Error Resume Next
    AskPatiently = AskPython("converse", request)
    problem = Err.Description
    On Error GoTo 0
    Application.DisplayAlerts = alerts
    If problem <> "" Then Err.Raise 1000, "xlreli", problem
End Function

' Enter each formula that calls xlreli again, without stale prefixes, so that it binds to this add-in.
Private Function EnterAgain(ByVal book As Object) As String
    Dim page As Object, cell As Object, places As New Collection, request() As Variant, reply As Variant
    Dim formulas() As Variant, i As Long, entered As Long, refused As Long, calculation As Long
    For Each page In book.Worksheets
        AddFormulaCells page, places
    Next page
    If places.Count > 0 Then
        ReDim formulas(1 To places.Count)
        For Each cell In places
            i = i + 1
            formulas(i) = FormulaOf(cell)
        Next cell
        ReDim request(0 To 1)
        request(1) = formulas
        reply = AskPython("repair", request)
        calculation = Application.Calculation
        Application.Calculation = xlCalculationManual
        i = 0
        For Each cell In places
            i = i + 1
            If reply(i) <> "" Then
                If WasEntered(cell, reply(i)) Then entered = entered + 1 Else refused = refused + 1
            End If
        Next cell
        Application.Calculation = calculation
        Application.Calculate
    End If
    EnterAgain = Replace(TextRepaired(), "{count}", CStr(entered))
    If refused > 0 Then EnterAgain = EnterAgain & vbLf & Replace(TextNotRepaired(), "{count}", CStr(refused))
End Function

Private Sub AddFormulaCells(ByVal page As Object, ByVal places As Collection)
    Dim found As Object, cell As Object
    On Error Resume Next
    Set found = page.UsedRange.SpecialCells(xlCellTypeFormulas)
    On Error GoTo 0
    If found Is Nothing Then
        If Not page.ProtectContents Then Exit Sub
        Set found = page.UsedRange
    End If
    For Each cell In found.Cells
        If cell.HasArray Then
            If cell.Address = cell.CurrentArray.Cells(1, 1).Address Then places.Add cell
        ElseIf cell.HasFormula Then
            places.Add cell
        End If
    Next cell
End Sub

' Excel 2019 and older have no Formula2.
Private Function HasFormula2(ByVal cell As Object) As Boolean
    On Error Resume Next
    HasFormula2 = Len(cell.Formula2) >= 0
End Function

Private Function FormulaOf(ByVal cell As Object) As String
    If HasFormula2(cell) Then FormulaOf = cell.Formula2 Else FormulaOf = cell.Formula
End Function

Private Function WasEntered(ByVal cell As Object, ByVal written As String) As Boolean
    On Error GoTo Failed
    If cell.HasArray Then
        cell.CurrentArray.FormulaArray = written
    ElseIf HasFormula2(cell) Then
        cell.Formula2 = written
    Else
        cell.Formula = written
    End If
    WasEntered = True
    Exit Function
Failed:
    WasEntered = False
End Function
