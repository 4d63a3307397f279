"""The buttons, each declared once; the ribbon and the sheet of buttons are derived from the list.

Every button writes a new file, so none can touch the user's cells.
"""

from collections.abc import Sequence
from pathlib import Path

from xlreli.errors import XlreliError
from xlreli.files import read_bytes, write_whole
from xlreli.formats.grid import Grid
from xlreli.hosts.dialogue import Button, Outcome, Prompt, Reply, Request, Unanswered, new_file, unused_path
from xlreli.i18n import N_, _, explain, language
from xlreli.tables import values


def press(button_id: str, selection: Grid | None, workbook: Path | None, answers: Sequence[Reply]) -> Prompt | Outcome:
    button = next(button for button in BUTTONS if button.id == button_id)
    try:
        return button.run(Request(selection, workbook, answers))
    except Unanswered as pending:
        return pending.prompt
    except XlreliError as error:
        return Outcome(explain(error))


def _analyse(request: Request) -> Outcome:
    from xlreli.reports.analyse import analyse

    report = analyse(request.selection, request.option)
    return Outcome("\n".join(report.summary), new_file("report", report.content))


def _analyse_with_tables(request: Request) -> Outcome:
    from xlreli.reports.analyse import analyse

    report = analyse(request.selection, request.with_tables)
    return Outcome("\n".join(report.summary), new_file("report", report.content))


def _plan(request: Request) -> Outcome:
    from xlreli.errors import InputError
    from xlreli.reports.analyse import analyse
    from xlreli.studies.registry import kind_of
    from xlreli.studies.supply import PLAN, STUDY

    def asker(name: str, question: str) -> Grid | None:
        return options if name == PLAN.name else request.with_tables(name, question)

    if kind_of(request.selection) != STUDY.kind:
        raise InputError("this is not a scheme; select a table with the headings name, kind, from and to")
    options = request.option(PLAN.name, _("Select the table of options, with the headings option, cost and name."))
    if options is None:
        raise InputError("the table has no options; add a row for each")
    report = analyse(request.selection, asker)
    return Outcome("\n".join(report.summary), new_file("plan", report.content))


def _compare(request: Request) -> Outcome:
    from xlreli.reports.network import network_report
    from xlreli.studies.network import answer

    report = network_report(*answer(request.selection, request.option), working=False)
    return Outcome("\n".join(report.summary), new_file("comparison", report.content))


def _check(request: Request) -> Outcome:
    from xlreli.reports.check import check_report
    from xlreli.studies.check import check

    report = check_report(check(request.selection))
    return Outcome("\n".join(report.summary), new_file("check", report.content))


def _audit(request: Request) -> Outcome:
    from xlreli.legacy.audit import audit
    from xlreli.legacy.findings import findings_workbook, summary
    from xlreli.legacy.xls import workbook_bytes

    path = request.workbook
    original = read_bytes(path)
    content = workbook_bytes(original, path.name)
    result = audit(content, path.name, original)
    if result.needs_network and result.checked_nothing:
        question = _(
            "Which cells hold the network? Type a range of labels and probabilities (B3:C12), a square matrix, "
            "or a list (1-2=C3, 1-3=C4, 2-3=C5). Blank: go on without it."
        )
        if network := request.ask(question):
            result = audit(content, path.name, original, network)
    message = [*summary(result), _("The audit read the workbook as it was last saved.")]
    return Outcome("\n".join(message), new_file("audit", findings_workbook(result)))


def _portable(request: Request) -> Outcome:
    from xlreli.hosts.portable.adding import made_portable

    path = request.workbook
    made, output = made_portable(read_bytes(path), path.name), unused_path("portable", path.suffix)
    write_whole(output, made.content)
    done = _("This copy of the workbook, as it was last saved, has the main functions inside it.")
    more = [_("More like these, not listed: {count}.", count=len(made.findings) - 8)] if len(made.findings) > 8 else []
    return Outcome("\n".join([done, *made.findings[:8], *more]), output)


def _chosen(request: Request, question: str, titles: Sequence[str]) -> int:
    lines = (f"{number}. {_(title)}" for number, title in enumerate(titles, 1))
    answer = request.ask("\n".join([question, *lines]), "1")
    numbers = [str(number) for number in range(1, len(titles) + 1)]
    return numbers.index(values.choice(Grid.of(answer).cell(0, 0), _("The answer"), numbers))


def _template(request: Request) -> Outcome:
    from xlreli.coursework.assignment import has_all_of, secret_seed, seed_warning, students_of, write_assignment
    from xlreli.coursework.class_list import read_students
    from xlreli.coursework.key import read_key
    from xlreli.coursework.topics import TOPICS
    from xlreli.coursework.variants import make_variants, numbered
    from xlreli.errors import InputError
    from xlreli.studies.sources import read_table

    topic = list(TOPICS)[_chosen(request, _("Type the number of a topic:"), [topic.title for topic in TOPICS.values()])]
    listed = None
    if count := request.option("--variants", _("How many variants? Blank: choose a file with a list of students.")):
        students = numbered(values.whole_number(values.single(count), _("The answer"), least=1))
    else:
        students = read_students(listed := read_table(request.ask(_("The list of students"), kind="file")))
    answer = request.ask(
        _(
            "Leave this blank for new, secret variants. Type + to add students to an earlier assignment. A whole "
            "number always gives the same variants, but can be guessed."
        )
    )
    key_path = request.ask(_("The key of the assignment"), kind="file") if answer == "+" else ""
    earlier = read_key(Path(key_path)) if key_path else None
    if earlier is not None and listed is not None:
        students = read_students(listed, students_of(earlier))
    is_secret = answer in ("", "+")
    seed = (
        secret_seed(earlier, key_path)
        if is_secret
        else values.whole_number(Grid.of(answer).cell(0, 0), _("The answer"))
    )
    variants = make_variants(topic, students, seed)
    if earlier is not None and not has_all_of(earlier, variants):
        raise InputError(
            "some variants of this key would be lost; choose the same topic, and keep all its students in the list",
            place=key_path,
        )
    folder = unused_path(topic, suffix="")
    tolerance = earlier.tolerance if earlier else None
    done = write_assignment(topic, variants, folder, secret=seed if is_secret else None, tolerance=tolerance)
    return Outcome("\n".join(filter(None, [done, None if is_secret else seed_warning(seed)])), folder)


def _grade(request: Request) -> Outcome:
    from xlreli.coursework.key import read_key
    from xlreli.coursework.marking import grade_folder
    from xlreli.coursework.scoring import read_settings
    from xlreli.hosts.headless import recalculated

    folder = Path(request.ask(_("The folder with the returned workbooks"), kind="folder"))
    key, output = Path(request.ask(_("The key of the assignment"), kind="file")), unused_path("marks")
    stored = read_key(key)
    # The other settings are cells of the marks workbook.
    tolerance = request.ask(_("How far may an answer be off, in per cent? Blank: as the students' sheets say."))
    settings = read_settings(stored, tolerance or None)
    with language(stored.lang):
        marking = grade_folder(folder, stored, key, output, recalculated, settings=settings)
        flagged = sum(bool(paper.flags) for paper in marking.papers)
        to_check = [_("Papers to check: {count}.", count=flagged)] if flagged else []
    return Outcome("\n".join([*to_check, *marking.summary[-2:]]), output)


def _example(request: Request) -> Outcome:
    from xlreli.hosts.starters import starter_workbook
    from xlreli.studies.registry import starters

    known = starters()
    starter = known[_chosen(request, _("Type the number of an example:"), [starter.title for starter in known])]
    return Outcome(
        _("The example is in a new workbook. Change the yellow cells, and the results follow."),
        new_file(starter.key, starter_workbook(starter)),
        recalculate=True,
    )


def _self_test(request: Request) -> Outcome:
    from xlreli.hosts.self_test import self_test_workbook

    return Outcome(
        _("The self-test is in a new workbook. Its top line shows PASS if every function works."),
        new_file("self_test", self_test_workbook()),
        recalculate=True,
    )


BUTTONS = [
    Button(
        "Analyse",
        N_("Analyse selection"),
        N_("Write a report on the selected table, with the answer and the working."),
        "ChartInsert",
        "selection",
        _analyse,
    ),
    Button(
        "Tables",
        N_("Analyse with tables"),
        N_("Write the report with further tables too, such as the nodes that can fail or the types of equipment."),
        "DatasheetView",
        "selection",
        _analyse_with_tables,
    ),
    Button(
        "Plan",
        N_("Plan upgrades"),
        N_("Find what to buy for the selected scheme, from a table of priced options."),
        "AccountingFormat",
        "selection",
        _plan,
    ),
    Button(
        "Compare",
        N_("Compare methods"),
        N_("Set every textbook method beside the exact answer for the selected network."),
        "ReviewCompareTwoVersions",
        "selection",
        _compare,
    ),
    Button(
        "Check",
        N_("Check table"),
        N_("Say how the selected table is read, which columns are passed over, and what looks like a slip."),
        "DataValidation",
        "selection",
        _check,
    ),
    Button(
        "Audit",
        N_("Audit"),
        N_("Check the PAR, FF, PP and PA formulas of this workbook, and list the wrong ones."),
        "ErrorChecking",
        "workbook",
        _audit,
    ),
    Button(
        "Portable",
        N_("Make portable"),
        N_("Write a copy of this workbook whose main functions work without the add-in, on a Mac and on the web too."),
        "FileSendAsAttachment",
        "workbook",
        _portable,
    ),
    Button(
        "Example",
        N_("Insert example"),
        N_("Open a table with working formulas, to copy or to change."),
        "TableInsert",
        "nothing",
        _example,
    ),
    Button(
        "Template",
        N_("Make coursework"),
        N_("Write a different problem for each student, and the key."),
        "FileNew",
        "nothing",
        _template,
    ),
    Button(
        "Grade",
        N_("Grade coursework"),
        N_("Mark a folder of returned workbooks against their key."),
        "ReviewAcceptChange",
        "nothing",
        _grade,
    ),
    Button(
        "SelfTest",
        N_("Self-test"),
        N_("Check every function against a known result."),
        "AcceptInvitation",
        "nothing",
        _self_test,
    ),
]
