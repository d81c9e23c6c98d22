"""The shape that every notebook keeps, read from its source."""

import ast
import copy
import re
import symtable
from itertools import pairwise

from support import ROOT, toc_pages
from support.lessons import LESSONS, NOTEBOOKS, PROJECTS, cells, each, exercises, parameters, tagged

from eumetric._core.lessons import SOLUTION_HEADING, fold, tags

LETTERS = {
    "exercise": "E",
    "hint": "h",
    "stub": "S",
    "check": "K",
    "predict": "P",
    "answer": "A",
    "remove-cell": "R",
}
LEVELS = ["Easy", "Medium", "Hard"]
OPENING = re.compile(r"### (?:Exercise|Step \d): .+\n\n\*(Easy|Medium|Hard)(, for marks)?\.\* ")


def nodes(found):
    code = [cell for cell in found if cell.cell_type == "code"]
    return [node for cell in code for node in ast.walk(ast.parse(cell.source))]


def calls(path, function):
    found = nodes(cells(path))
    return [n for n in found if isinstance(n, ast.Call) and ast.unparse(n.func) == function]


def shape(path):
    def letter(cell):
        if cell.source == SOLUTION_HEADING:
            return "H"
        if "solution" in tags(cell):
            return "C" if cell.cell_type == "code" else "t"
        return next((LETTERS[tag] for tag in LETTERS if tag in tags(cell)), ".")

    return "".join(map(letter, cells(path)))


def names(cell):
    """The notebook's variables that a cell sets, and those that it reads."""
    top = symtable.symtable(cell.source, "cell", "exec")
    tables, read = [top], set()
    for table in tables:
        tables += table.get_children()
        read |= {s.get_name() for s in table.get_symbols() if s.is_referenced() and s.is_global()}
    return {s.get_name() for s in top.get_symbols() if s.is_assigned()}, read


def stubbed(found):
    return {name for stub in tagged(found, "stub") for name in names(stub)[0]}


@each(NOTEBOOKS)
def test_is_in_the_table_of_contents(path):
    assert path.relative_to(ROOT).with_suffix("").as_posix() in toc_pages()


@each(NOTEBOOKS)
def test_nbval_sees_every_cell(path):
    for cell in cells(path, "code"):
        assert cell.execution_count is not None
        assert "nbval" not in f"{cell.source} {cell.metadata}".lower()
        assert "raises-exception" not in tags(cell)


@each(NOTEBOOKS)
def test_reads_without_myst(path):
    for cell in cells(path, "markdown"):
        assert not re.search(r"(```|:::)\{|\{\w[\w:]*\}`", cell.source)


@each(NOTEBOOKS)
def test_opens_folded_as_its_tags_say(path):
    for cell in cells(path):
        folded = copy.deepcopy(cell)
        fold(folded)
        assert folded == cell, "run make refresh"


@each(NOTEBOOKS)
def test_checked_phrases_stand_in_the_prose(path):
    prose = " ".join(" ".join(cell.source for cell in cells(path, "markdown")).split())
    for call in calls(path, "check_prose"):
        for phrase in map(ast.literal_eval, call.args[0].keys):
            assert re.search(rf"(?<![\d.]){re.escape(phrase)}(?!\.?\d)", prose), phrase


@each(NOTEBOOKS)
def test_checks_on_the_prose_never_run_for_a_reader(path):
    for cell in cells(path, "code"):
        if "remove-cell" in tags(cell):
            [guard] = ast.parse(cell.source).body
            assert ast.unparse(guard.test) == "checking_prose()" and not guard.orelse
        else:
            assert "check_prose(" not in cell.source


@each(LESSONS)
def test_lesson_has_aims_a_slider_figure_and_a_folded_answer_to_each_prediction(path):
    assert len(tagged(cells(path), "aims")) == 1
    assert calls(path, "explore")
    assert re.fullmatch(r"(PA)+", re.sub("[^PA]", "", shape(path))), shape(path)


@each([*LESSONS, *PROJECTS])
def test_hints_and_answers_are_folded_in_any_viewer(path):
    for cell in tagged(cells(path), "hint") + tagged(cells(path), "answer"):
        assert re.fullmatch(
            r"<details>\n<summary>.+</summary>\n\n(?s:.+)\n\n</details>", cell.source
        )


@each([*LESSONS, *PROJECTS])
def test_each_parameter_is_typed_once_and_used(path):
    found = cells(path, "code")
    rest = [names(cell) for cell in found if not tags(cell) & {"parameters", "remove-cell"}]
    assert parameters(found)
    for name in parameters(found):
        assert not any(name in assigned for assigned, _ in rest), f"{name} is set again"
        assert any(name in read for _, read in rest), f"{name} has no effect"


@each([*LESSONS, *PROJECTS])
def test_each_solution_is_under_its_own_heading_and_something_follows_the_last(path):
    # Run All goes to the last cell, and would open a solution that held it.
    assert re.fullmatch(r"[.PA]+(Eh*(S+h*K?)*H[Ct]+\.*){3,}R{2,}", shape(path)), shape(path)
    found = cells(path)
    for cell, following in pairwise(found):
        if "solution" in tags(cell) - tags(following):
            assert re.match("#{2,3} ", following.source), "this would fold away with the solution"


@each(LESSONS)
def test_exercises_go_from_easy_to_hard_with_one_to_build_and_one_for_marks(path):
    every = exercises(cells(path)).values()
    openings = [OPENING.match(own[0].source) for own in every]
    assert all(openings)
    levels = [LEVELS.index(opening[1]) for opening in openings]
    assert levels == sorted(levels) and levels[0] < levels[-1]
    assert [bool(opening[2]) for opening in openings] == ["marked" in tags(own[0]) for own in every]
    [marked] = [own for own in every if "marked" in tags(own[0])]
    assert any(cell.cell_type == "code" for cell in tagged(marked, "solution"))
    assert any(all(tagged(own, tag) for tag in ("stub", "hint", "check")) for own in every)


def test_the_book_has_a_hundred_exercises():
    assert sum(len(exercises(cells(path))) for path in LESSONS) >= 100


@each([*LESSONS, *PROJECTS])
def test_a_students_copy_needs_nothing_from_a_solution(path):
    from_solutions, stubs = set(), stubbed(cells(path))
    for cell in cells(path, "code"):
        assigned, read = names(cell)
        if "solution" in tags(cell):
            from_solutions |= assigned
        elif "remove-cell" not in tags(cell):
            from_solutions -= assigned
            assert not read & from_solutions - stubs, cell.source


@each([*LESSONS, *PROJECTS])
def test_what_a_solution_uses_was_shown_in_the_open(path):
    found = cells(path)
    hidden = {"hide-input", "remove-cell", "check", "solution"}
    in_view = "\n".join(cell.source for cell in found if not tags(cell) & hidden)
    library = {
        alias.asname or alias.name
        for node in nodes(found)
        if isinstance(node, ast.ImportFrom) and node.module != "eumetric.book"
        for alias in node.names
    }
    unseen = set()  # the variables that were last set out of the student's sight
    for cell in found:
        if "exercise" in tags(cell):
            own = set()
        if cell.cell_type != "code" or "remove-cell" in tags(cell):
            continue
        assigned, read = names(cell)
        if "solution" in tags(cell):
            own |= assigned
            assert not read & unseen - own, f"set in a folded cell: {read & unseen - own}"
            for node in nodes([cell]):
                if isinstance(node, ast.Call | ast.Attribute):
                    used = ast.unparse(getattr(node, "func", node))
                    if re.fullmatch(r"[\w.]+", used) and used.split(".")[0] in library:
                        assert used in in_view, f"{used} is never shown"
        # A later step may build on what a stub has asked the student to write.
        unseen = unseen | assigned - stubbed(found) if tags(cell) & hidden else unseen - assigned


def prose(path):
    return "\n\n".join(cell.source for cell in cells(path, "markdown"))


@each(LESSONS)
def test_displayed_equations_are_numbered_in_order(path):
    apart = {"exercise", "hint", "answer", "solution"}
    text = "\n".join(cell.source for cell in cells(path, "markdown") if not tags(cell) & apart)
    numbers = [re.findall(r"\\tag\{(\d+)\}", one) for one in re.findall(r"(?s)\$\$(.+?)\$\$", text)]
    assert numbers == [[str(number + 1)] for number in range(len(numbers))]


@each(LESSONS)
def test_lesson_leads_to_the_glossary_the_library_and_two_things_to_read(path):
    rebuilt = {"funk1983", "major1983", "reeves1980", "staley1978", "crisp"}
    assert "reference/glossary.md#" in prose(path) and "reference/api/" in prose(path)
    assert len(set(re.findall(r"bibliography\.md#(\w+)", prose(path))) - rebuilt) >= 2
