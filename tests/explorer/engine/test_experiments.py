"""Compare, Sweep, Hunt and a user's own algorithm, and that an export is what the screen shows."""

import re
import runpy
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

import sinrlab
from oracle import Oracle, links_of
from page import Page, words
from sinrlab import InputError
from sinrlab.analysis import sweeps
from sinrlab.user_code import from_file
from sinrlab_explorer.engine.experiments import sweep
from sinrlab_explorer.engine.jobs import JobReport, Priority
from sinrlab_explorer.engine.messages import Update
from sinrlab_explorer.figures.export import Figure

# a and b cannot share a slot under any power, and c can join either.
TRIO = {"a": (20, 20, 40, 20), "b": (45, 20, 25, 21), "c": (160, 80, 180, 80)}


@pytest.fixture(autouse=True)
def one_process(monkeypatch):
    with ThreadPoolExecutor(1) as thread:
        for module in (sweep, sinrlab):
            monkeypatch.setattr(module, "sweep", partial(sweeps.sweep, executor=thread))
        yield


@pytest.fixture
def mine(tmp_path):
    """Saves a user's function with this body, and returns the algorithm."""

    def save(body):
        (tmp_path / "mine.py").write_text(f"def schedule(x, step):\n    {body}\n")
        return from_file(tmp_path / "mine.py", "schedule")

    return save


def tick_only(page, *names):
    """Untick all other algorithms and powers."""
    for label in page.element("side").iter("label"):
        if label.get("class") == "sl-check" and ("checked" in label[0].attrib) != (words(label) in names):
            page.sets(words(label), words(label) in names, "side")
    return page


def table(page):
    return [[words(cell) for cell in row] for row in page.element("side").iter("tr")][1:]


def compared(page, *names):
    return tick_only(page.presses("Compare", "views"), *names).presses("Compare", "side").work(Priority.LONG)


def swept(page, *names):
    tick_only(page.presses("Sweep", "views"), *names).sets("Values", "3, 5", "side").sets(
        "Seeds", "2", "side"
    )
    return page.presses("Run or resume").work(Priority.LONG)


def exported_figure(page):
    """The figure that the Export dialog's buttons would draw."""
    page.presses("Export", "top")
    return page.session.jobs.latest("dialog figure")[0]


def figure_of_script(page, tmp_path, monkeypatch):
    """The figure that the exported Python saves."""
    saved = []
    monkeypatch.setattr(Figure, "save", lambda figure, path: saved.append(figure))
    (tmp_path / "script.py").write_bytes(
        page.presses("Export", "top").presses("Python").downloads("script.py")
    )
    runpy.run_path(str(tmp_path / "script.py"), run_name="__main__")
    return saved[0]


def texts(figure):
    return re.findall(r"<text[^>]*>([^<]*)", figure.to_bytes("svg").decode())


def test_a_comparison_stays_with_its_inputs():
    page = compared(Page.of(TRIO), "first-fit", "exact", "uniform", "control")
    rows = table(page)
    assert [row[2] for row in rows] == ["2"] * 4
    assert table(page.presses("exact", "side")) == rows and page.document.settings.algorithm == "exact"
    assert table(page.sets("SINR needed", "3")) == [] and "was of other links" in page.text("side")
    assert "Comparison (CSV)" not in page.work().presses("Export").presses("Data").buttons("dialog")
    assert table(page.does("undo")) == rows
    assert rb"\begin{tabular}" in page.work().downloads("Comparison (LaTeX)")


def test_saving_the_users_file_reruns_it_and_trouble_leaves_the_drawing(mine):
    page = Page.of(TRIO, algorithm=mine("return [[link] for link in x.ids]")).work()
    assert "✓ 3 slots" in page.text("verdict") and not page.engine.outdated
    mine("return x.nothing")
    assert page.engine.outdated
    assert "mine.py, line 2, in schedule: AttributeError" in page.receive(Update()).work().text("notices")
    mine("step('Because.', 'a', 0); return [['a', 'c'], ['b']]")
    assert "✓ 2 slots" in page.receive(Update()).work().text("verdict")
    assert "1 link changed from the last version" in page.text("chips")
    assert page.does("view", to={"step": 1}).frame["player"]["text"] == "Because."
    reloaded = Page.of({}, algorithm=page.session.own_algorithm).does(
        "restore", **page.frame["autosave"]["tab"]
    )
    assert reloaded.document.settings.algorithm == page.session.own_algorithm


def test_saving_the_users_file_drops_the_comparison_and_marks_the_sweep(mine):
    own = mine("return [[link] for link in x.ids]")
    page = compared(Page.of(TRIO, algorithm=own), own, "uniform")
    assert table(page)[0][2] == "3"
    assert [row[2] for row in table(swept(page, own))] == ["3", "5"] and "is old" not in page.text("side")
    mine("return [list(x.ids)]")
    assert "This sweep is old" in page.receive(Update()).text("side")
    assert "This sweep is old" in page.work().presses("Export").text("dialog")
    page.presses("Close", "dialog").presses("Run or resume").work()
    assert [row[2] for row in table(page)] == ["1", "1"] and "is old" not in page.text("side")
    assert table(page.presses("Compare", "views")) == []


def test_a_users_function_gets_the_seconds_of_the_sweep(mine):
    own = mine("return [[link] for link in x.ids] if x.settings.time_limit == 7 else [list(x.ids)]")
    page = Page.of(TRIO, algorithm=own).presses("Sweep", "views").sets("Seconds for each", "7", "side")
    assert [row[2] for row in table(swept(page, own))] == ["3", "5"]


@pytest.mark.parametrize(
    ("settings", "red"),
    [
        ({"problem": "rate", "noise": 1e-9, "max_power": 1, "algorithm": "fplinq"}, False),
        ({"algorithm": "udg", "separation": 1e-6, "beta": 1e9}, True),
    ],
)
def test_only_infeasible_rows_of_a_sweep_are_red(settings, red):
    page = swept(Page.of(TRIO, **settings), settings["algorithm"])
    assert [row.get("class") == "sl-bad" for row in page.element("side").iter("tr")][1:] == [red] * 2


@pytest.mark.parametrize("scene", ["comparison", "side by side", "sweep", "step", "step by slot"])
def test_the_figure_and_the_script_show_what_the_screen_shows(scene, tmp_path, monkeypatch):
    page = Page.of(TRIO, {"colour_by": "class", "selection": ["a"]}, algorithm="udg", separation=2)
    if scene == "sweep":
        swept(page, "first-fit")
    elif scene.startswith("step"):
        page.does("view", to={"step": 2, "page": "slots" if "slot" in scene else "plane"})
    else:
        compared(page, "udg", "exact", "uniform")
    if scene == "side by side":
        page.sets("Draw this run", "udg, uniform power").sets("beside this one", "exact, uniform power")
    screen, figure = page.frame["plots"]["main"]["figure"], exported_figure(page)
    scripted = figure_of_script(page, tmp_path, monkeypatch)
    if scene.startswith("step"):
        assert figure.view.step == scripted.view.step == 2
        for one in (figure, scripted):
            assert re.search(r"[Ss]tep 3 of 5", " ".join(texts(one)))
        return
    assert texts(figure) == texts(scripted)
    expected = {"sweep": "first-fit", "comparison": "exact", "side by side": "(b) exact, uniform power"}[
        scene
    ]
    assert expected in " ".join(texts(figure)) and expected in screen + page.text("legend")


def hunted(page):
    page.sets("Seconds", "1", "side").sets("Links", "5", "side")
    return page.presses("Hunt", "side")


def test_a_find_is_true_and_the_way_back_outlasts_edits_and_more_hunts():
    page = Page.of(TRIO, algorithm="udg", separation=20).presses("Hunt", "views")
    drawing = page.document.instance
    assert hunted(page).document.instance == drawing
    said, found = page.work(Priority.LONG).text("side"), page.document.instance
    optimum = Oracle(links_of(found), beta=2, power="uniform").fewest_slots()
    assert (
        f"the proven optimum is {optimum}:" in said
        and int(re.search(r"gives (\d+) slots", said)[1]) > optimum
    )
    assert page.does("undo").document.instance == drawing
    page.does("redo").does("add", id="x", tail=[0, 0], head=[1, 1]).presses("Hunt", "views")
    hunted(page).work(Priority.LONG).does("add", id="y", tail=[0, 0], head=[1, 1])
    assert page.presses("Back to my drawing").document.instance == drawing


def test_an_edit_ends_the_hunt_so_that_no_find_replaces_it():
    page = hunted(Page.of(TRIO, algorithm="udg", separation=20).presses("Hunt", "views"))
    assert page.does("add", id="d", tail=[0, 0], head=[1, 1]).work().document.instance.ids == tuple("abcd")


def test_a_hunt_that_is_cut_short_keeps_its_best_find():
    page, reports = hunted(Page.of(TRIO, algorithm="udg", separation=20).presses("Hunt", "views")), []
    job = page.session.jobs.latest("hunt")[1]
    job.work(reports.append, lambda: False)
    page.receive(JobReport(job.id, "running", reports[-1]))
    page.receive(JobReport(job.id, "done", None, InputError("Others were waiting.")))
    assert len(page.document.instance) != 3 and "Others were waiting." in page.text("notices")


def test_a_reload_keeps_the_history_after_the_own_algorithm_was_edited(mine):
    first = Page.of(TRIO, algorithm=mine("return [[v] for v in x.ids]")).document
    page = Page(first).work()
    mine("return [[v] for v in reversed(x.ids)]")
    page.does("add", id="d", tail=[0, 0], head=[1, 1]).work()
    reloaded = Page(first, find_session={page.session.id: page.session}.get)
    reloaded.session.own_algorithm = first.settings.algorithm  # a server's page has drawn nothing yet
    reloaded.does("restore", **page.frame["autosave"]["tab"])
    assert reloaded.does("undo").document.instance.ids == ("a", "b", "c")


def test_a_sweep_under_given_powers_is_refused_before_it_starts():
    page = Page.of(TRIO).presses("given").presses("Sweep", "views").presses("Run or resume")
    assert "makes up links" in page.error and page.session.jobs.latest("sweep")[1] is None
    assert not page.sets("mean", True, "side").presses("Run or resume").error


@pytest.mark.parametrize(
    ("problem", "titles"),
    [("schedule", ["slots", "best possible ≥"]), ("capacity", ["links served", "best possible ≤"])],
)
def test_a_comparison_names_its_columns_and_offers_no_tools_for_links(problem, titles):
    page = Page.of(TRIO, problem=problem).does("select", links=["a"])
    tools = ("selected", "canAsk", "canLasso")
    compared(page, "first-fit", "uniform")
    assert [words(cell) for cell in page.element("side").iter("th")][2:4] == titles
    assert not any(page.frame[tool] for tool in tools)
    page.presses("Plane", "views")
    assert all(page.frame[tool] for tool in tools)


@pytest.mark.parametrize("side_by_side", [False, True])
def test_the_unit_of_length_is_offered_where_it_changes_the_figure(side_by_side):
    page = compared(swept(Page.of(TRIO), "first-fit", "uniform"), "first-fit", "uniform")
    if side_by_side:
        page.sets("Draw this run", "first-fit, uniform power", "side")
    page.presses("Export", "top").sets("View", "plane", "dialog").sets("Unit of length", "furlong", "dialog")
    views = [option.get("value") for option in page.control("View", "dialog").iter("option")]
    assert {"around", "timeline", "compare", "sweep"} < set(views)
    views.remove("iteration")  # which needs noise
    for view in ["compare"] if side_by_side else views:
        offered = "Unit of length" in page.sets("View", view, "dialog").text("dialog")
        assert offered == (b"furlong" in page.downloads("TikZ")), view
