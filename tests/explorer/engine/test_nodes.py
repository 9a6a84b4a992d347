"""Named nodes on the page: in edits, panels, the layer and the timeline."""

import numpy as np
from typer.testing import CliRunner

from page import Page
from sinrlab import Instance, Settings, generate
from sinrlab.files import share
from sinrlab_explorer.cli import app
from sinrlab_explorer.document.link_table import columns_of, edited
from sinrlab_explorer.figures.gallery import picture
from sinrlab_explorer.figures.page import PRESETS
from sinrlab_explorer.figures.scene import Areas, Dots, Labels, Lines

SETTINGS = Settings(beta=2, power="uniform", algorithm="first-fit")


def chain(**view):
    """Links 0 and 1 are n2 → n10 and n10 → 0, and link 2 is far away. All are 10 long."""
    names = [("n2", "n10"), ("n10", "0"), ("<far>", "off")]
    senders, receivers = [(0, 0), (10, 0), (0, 900)], [(10, 0), (20, 0), (10, 900)]
    return Page.on(Instance(senders, receivers, end_names=names, root="0", settings=SETTINGS), **view)


def drawn(page, name):
    return picture(page.session.context(), name, PRESETS["wide"])


def cells(page):
    """Read the timeline as a reader would: by its ticks, its colours and its legend."""
    scene = drawn(page, "timeline")
    panel, found = scene.rows[0][0], {}
    meaning = {key.colour: key.text for key in scene.legend}
    for x, slot in panel.x.ticks:
        for y, node in panel.y.ticks:
            for mark in panel.marks:
                if isinstance(mark, Areas):
                    covers = ((mark.paths.min(axis=1) < (x, y)) & (mark.paths.max(axis=1) > (x, y))).all(
                        axis=1
                    )
                else:
                    covers = (
                        (mark.points == (x, y)).all(axis=1) if isinstance(mark, Dots) else np.array(False)
                    )
                if covers.any() and mark.colour in meaning:
                    found.setdefault((node, slot), []).append(meaning[mark.colour])
    return found


def test_the_timeline_shows_who_sends_who_receives_and_what_fails():
    assert cells(chain(schedule=[["0", "2"], ["1"]], only=["links", ["0", "1"]])) == {
        ("n2", "1"): ["sends"],
        ("n10", "1"): ["receives"],
        ("n10", "2"): ["sends"],
        ("0 (root)", "2"): ["receives"],
    }
    twice = chain(schedule=[["0", "2"], ["2"]], only=["slot", 1])
    assert cells(twice) == {("<far>", "2"): ["sends"], ("off", "2"): ["receives"]}
    # n10 cannot hear while it sends. Link 1 has an SINR of 2³ and passes.
    page = chain(schedule=[["0", "1"], ["2"]])
    found = cells(page)
    assert found["n2", "1"] == ["sends", "its link fails"]
    assert found["n10", "1"] == ["sends and receives", "its link fails"]
    assert (found["0 (root)", "1"], found["off", "2"]) == (["receives"], ["receives"])
    ticks = drawn(page, "timeline").rows[0][0].y.ticks
    assert [name for _, name in ticks] == ["0 (root)", "<far>", "n2", "n10", "off"]


def test_the_timeline_follows_the_player_and_joins_unnamed_ends_at_one_point():
    page = Page.of({"a": (0, 0, 10, 0), "b": (20, 0, 10, 0)}, {"page": "timeline"})
    assert {node for node, _ in cells(page)} == {"s:a", "r:a", "s:b"}
    counts = [len(cells(page.does("view", to={"step": step}))) for step in range(8)]
    assert counts == sorted(counts) and set(counts) >= {2, 4}


def test_a_large_timeline_merges_cells_until_it_is_zoomed():
    page = Page.on(generate("uniform", n=300, seed=1).replace(settings=SETTINGS), page="timeline")
    scene = drawn(page, "timeline")
    panel, ends = scene.rows[0][0], [f"{end}:{link}" for link in range(300) for end in "sr"]
    size = round(panel.y.ticks[0][0] - panel.y.ticks[1][0])
    assert size > 1 and panel.window[2] == -600
    assert f"A cell holds up to {size} nodes and 1 slot." in scene.notes
    assert panel.y.ticks[1] == (-1.5 * size, f"{ends[size]} and {size - 1} more")
    page.does("find", text="299")
    assert not any("holds" in note for note in drawn(page, "timeline").notes)
    assert [state for (node, _), state in cells(page).items() if node == "s:299"] == [["sends"]]


def test_a_found_node_lists_when_it_sends_and_receives():
    page = chain(schedule=[["1", "2"], ["0"]]).does("find", text="n10")
    assert "Node n10 It receives in 1 slot and sends in 1 slot." in page.text("side")
    assert "2 receives from n2 1 sends to 0 " in page.text("side")
    assert "Node" not in page.does("select", links=["0", "2"]).text("side")


def test_many_selected_cells_keep_their_colours_and_the_others_fade():
    names = [(f"n{k}", "hub") for k in range(80)] + [("p", "q")]
    senders, receivers = [(k, 50) for k in range(81)], [(0, 0)] * 80 + [(80, 51)]
    page = Page.on(Instance(senders, receivers, end_names=names, settings=SETTINGS)).does("find", text="hub")
    palette, marks = page.session.context().palette, drawn(page, "timeline").rows[0][0].marks
    assert not any(isinstance(mark, Lines) and mark.colour == palette.text for mark in marks)
    (faded,) = [mark for mark in marks if isinstance(mark, Areas) and mark.colour == palette.ground]
    assert len(faded.paths) == 2  # the cells of p and q


def test_the_layer_puts_each_name_at_its_node_and_marks_the_root():
    marks = drawn(chain(layers=["nodes"]), "plane").rows[0][0].marks
    labels = [mark for mark in marks if isinstance(mark, Labels)]
    named = {
        text: tuple(point)
        for mark in labels
        for text, point in zip(mark.texts, mark.points, strict=True)
        if text
    }
    assert named == {"n2": (0, 0), "n10": (10, 0), "0": (20, 0), "<far>": (0, 900), "off": (10, 900)}
    assert {tuple(mark.points[0]) for mark in marks if isinstance(mark, Dots) and mark.shape == "star"} == {
        (20, 0)
    }


def test_a_file_of_named_points_opens_with_names_and_its_hub_is_named(tmp_path):
    nodes = "id,x,y\nhub,0,0\ntwin,0,0\n" + "".join(f"n{k},{300 * k},500\n" for k in range(5))
    links = "from,to\ntwin,n0\n" + "".join(f"n{k},hub\n" for k in range(5))
    (tmp_path / "nodes.csv").write_text(nodes)
    (tmp_path / "links.csv").write_text(links)
    page = Page().drops_files(*tmp_path.iterdir())
    assert "nodes" in page.view.layers and "ids" not in page.view.layers
    marks = drawn(page, "plane").rows[0][0].marks
    assert [text for mark in marks if isinstance(mark, Labels) for text in mark.texts if "hub" in text] == [
        "hub: 6 links"
    ]


def test_find_why_and_a_schedule_use_names_after_a_reload():
    page = Page().does("link", token=share.encode(chain().document.instance))
    found = [page.does("find", text=text).view.selection for text in ("n10", "0", "link 0", "<far> -> off")]
    assert found == [("0", "1"), ("1",), ("0",), ("2",)]
    assert "Link 2 (<far> → off)" in page.text()
    page.drops("plan.txt", b"slot source destination\n1 n10 0\n2 n2 n10\n")
    assert page.view.schedule == (("1",), ("0",))
    page.drops("plan.txt", b"slot source destination\n1 n11 0\n")
    assert "n11" in page.error and page.view.schedule == (("1",), ("0",))


def test_edits_on_the_canvas_and_in_the_table_keep_the_names():
    page = chain(selection=["0"]).does("reverse", links=["0"]).does("add", id="3", tail=[20, 0], head=[30, 5])
    links = page.document.instance
    assert links.end_names == (("n10", "n2"), ("n10", "0"), ("<far>", "off"), ("0", ""))
    assert list(columns_of(links))[-2:] == ["from", "to"]
    changes = {"edited_rows": {"1": {"id": "x"}, "2": {"sx": 3}}, "deleted_rows": [0], "added_rows": []}
    assert edited(links, changes).end_names == links.end_names[1:]


def test_where_reaches_whichever_file_has_the_column(tmp_path):
    (links := tmp_path / "links.csv").write_text("id,sx,sy,rx,ry,up\na,0,0,500,0,1\nb,0,1,500,1,0\n")
    (plan := tmp_path / "plan.csv").write_text("link,slot,channel\na,1,11\nb,1,12\n")
    arguments = ["check", str(links), str(plan), "--where", "up=1"]
    assert CliRunner().invoke(app, arguments).exit_code == 1
    assert CliRunner().invoke(app, [*arguments, "--where", "channel=11"]).exit_code == 0
