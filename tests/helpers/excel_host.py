"""The built add-in in pyopenvba's Excel. Only XlreliSystem, the module that touches Windows, is replaced."""

import pickle
import subprocess
import sys

from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.apps.excel._engine_book import scalar
from pyopenvba.apps.excel._evaluate import _range
from pyopenvba.apps.excel._worksheet_functions import answer
from pyopenvba.formula._calc.evaluator import Context
from pyopenvba.formula._calc.values import Reference
from pyopenvba.interpreter._objects import VBAObject, error, method
from pyopenvba.interpreter._values import EMPTY, MISSING, NOTHING, VBAArray, VBADate, VBAErrorValue, VBAInt

from tests.helpers.support import ROOT

PYTHON = r"C:\Users\Олена\env\Scripts\python.exe"
SETTINGS = f'\ufeff"INTERPRETER_WIN","{PYTHON}"\r\n"LANGUAGE","en"\r\n'

_SYSTEM = """
Public outside As Object
Sub Attach(given): Set outside = given: End Sub
Function OnWindows(): OnWindows = outside.Told("windows"): End Function
Function SettingsText(): SettingsText = outside.Told("settings"): End Function
Function AnsiPath(ByVal location): AnsiPath = location: End Function
Function LoadDll(ByVal folder): LoadDll = (folder = outside.Told("dll_folder")): End Function
Function StartPython(ByVal commandLine): Set StartPython = outside.Start(commandLine): End Function
Function CallingCell(): Set CallingCell = outside.Told("caller"): End Function
Sub ShowMessage(ByVal message): outside.Note "messages", message: End Sub
Function AskUser(ByVal kind, ByVal question, ByVal suggestion): outside.Note "kinds", kind
AskUser = outside.Answer(question): End Function
Function AskRange(ByVal question): Dim pointed: pointed = outside.Answer(question): Set AskRange = Nothing
If VarType(pointed) <> vbBoolean Then Set AskRange = Range(pointed)
End Function
Function OpenBook(ByVal location): outside.Note "opened", location
Set OpenBook = Workbooks.Open(location): End Function
Sub OpenFolder(ByVal location): outside.Note "browsed", location: End Sub
Sub DescribeFunction(ByVal title, ByVal summary, ByVal helps)
outside.Note "help", Array(title, summary, helps): End Sub
""".replace(": ", "\n")


def to_com(value):
    """A VBA value as pywin32 hands it to Python."""
    if isinstance(value, VBAArray):
        spans = [range(low, high + 1) for low, high in value.bounds]
        if len(spans) == 1:
            return tuple(to_com(value.get([i])) for i in spans[0])
        return tuple(tuple(to_com(value.get([r, c])) for c in spans[1]) for r in spans[0])
    if isinstance(value, VBAErrorValue):
        return -2146828288 + value.number
    if isinstance(value, VBADate):
        return value.to_datetime()
    assert not isinstance(value, VBAObject) and value is not MISSING
    return None if value is EMPTY or value is NOTHING else int(value) if isinstance(value, VBAInt) else value


class Server:
    def __init__(self):
        self.process = None

    def start(self):
        if self.process is None:
            command = [sys.executable, "-m", "tests.helpers.excel_server"]
            self.process = subprocess.Popen(command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def stop(self):
        if self.process is not None:
            self.process.kill()
            self.process.communicate()
            self.process = None

    def call(self, arguments):
        pickle.dump(arguments, self.process.stdin)
        self.process.stdin.flush()
        return pickle.load(self.process.stdout)


class Outside(VBAObject):
    """Windows, the DLL and the user."""

    def __init__(self, server):
        self.server = server
        self.windows, self.settings, self.dll_folder, self.caller = True, SETTINGS, r"C:\Users\Олена\env", NOTHING
        self.commands, self.calls, self.messages, self.opened, self.help = [], [], [], [], []
        self.kinds, self.questions, self.answers, self.browsed = [], [], [], []

    @method
    def Told(self, name):
        return getattr(self, name)

    @method
    def Note(self, name, value):
        getattr(self, name).append(to_com(value))

    @method
    def Answer(self, question):
        self.questions.append(question)
        return self.answers.pop(0)

    @method
    def Start(self, command):
        self.commands.append(command)
        self.server.start()
        return self

    @method
    def CallUDF(self, *arguments):
        if self.server.process is None:
            raise error(462, "The remote server machine does not exist or is unavailable")
        self.calls.append(tuple(map(to_com, arguments)))
        reply = [VBAInt(value) if type(value) is int else value for value in self.server.call(self.calls[-1])]
        return VBAArray([(0, len(reply) - 1)], items=reply)


class Excel:
    def __init__(self, modules, server):
        self.app = ExcelApplication()
        self.app.add_workbook()
        self.outside = Outside(server)
        for name, source in {**modules, "XlreliSystem": _SYSTEM}.items():
            if name.startswith("Xlreli"):
                self.app.add_module(source, name=name)
        self.app.run("Attach", self.outside)
        self.macros = 0

    def let_formulas_call(self, names, monkeypatch):
        """pyopenvba's formulas cannot call VBA, as Excel's do."""
        built_in, page = Context._call, self.app.application.vba_get("ActiveSheet")

        def call(context, node):
            if node.function not in names:
                return built_in(context, node)
            values = map(context.evaluate, node.args)
            given = [_range(page, value) if isinstance(value, Reference) else answer(value) for value in values]
            return scalar(self.app.interpreter.run(node.function, given))

        monkeypatch.setattr(Context, "_call", call)

    def do(self, *statements):
        """Run VBA, and give what it leaves in `result`."""
        self.macros += 1
        name = f"Macro_{self.macros}"
        body = "\n".join(statements)
        self.app.add_module(f"Function {name}()\nDim result\n{body}\n{name} = result\nEnd Function\n", name=f"Of{name}")
        return self.app.interpreter.run(name, [])

    def call(self, expression):
        """A table comes as a list of rows, and an error as its VBA value."""
        result = self.do(f"result = {expression}")
        if isinstance(result, VBAArray):
            rows, columns = (range(low, high + 1) for low, high in result.bounds)
            return [[result.get([r, c]) for c in columns] for r in rows]
        return result

    def put(self, rows, top=1, left=1):
        """Write the rows, and give the VBA for their range."""
        page = self.app.application.vba_get("ActiveSheet")
        for r, row in enumerate(rows, top):
            for c, value in enumerate(row, left):
                if value is not None:
                    written = f"'{value}" if isinstance(value, str) else float(value) if type(value) is int else value
                    page.vba_get("Cells", [r, c]).vba_set("Value", written)
        return f"Cells({top}, {left}).Resize({len(rows)}, {max(map(len, rows))})"
