"""The switches, the Generate dialog, and users' text in the page."""

import json

import pytest

from page import Page
from sinrlab import Instance, Settings
from sinrlab.files import share
from sinrlab.model.settings import DECLARATIONS
from sinrlab.solving.registry import solvers_of
from sinrlab_explorer.figures.layers.registry import LAYERS
from sinrlab_explorer.figures.view import PAGES, PANELS

TRIO = {"a": (20, 20, 40, 20), "b": (50, 20, 70, 20), "c": (160, 80, 180, 80)}
NOISY = {"noise": 1e-9, "max_power": 1}

# A control is shown only where its setting has an effect, which is under one of these.
MODELS = [
    {},
    NOISY | {"problem": "rate"},
    {"algorithm": "online", "problem": "capacity"},
    {"path_loss": "itu-1411", "shadowing": 2, "beamwidth": 60},
    *({"algorithm": name} for name in solvers_of("schedule")),
]


@pytest.mark.parametrize("name", DECLARATIONS)
def test_every_setting_has_a_control_that_sets_it_and_can_be_undone(name):
    declared, pages = DECLARATIONS[name], (Page.of(TRIO, **model) for model in MODELS)
    page = next(page for page in pages if declared.label in page.text("sidebar"))
    before = page.document.settings
    if name == "algorithm":
        page.sets(declared.label, value := "udg", "sidebar")
    elif declared.kind == "switch":
        page.sets(declared.label, value := True, "sidebar")
    elif declared.kind == "choice":
        value = next(option for option in declared.options if option != getattr(before, name))
        page.presses(declared.options[value], "sidebar")
    else:  # the first of these numbers that the setting allows
        value = next(
            one for one in (4, 0.25, 4e9) if not page.does("dismiss").sets(declared.label, str(one)).error
        )
    assert getattr(page.document.settings, name) == value != getattr(before, name)
    assert page.does("undo").document.settings == before


@pytest.mark.parametrize("layer", LAYERS.values(), ids=LAYERS)
def test_every_layer_has_a_switch_that_changes_the_picture(layer):
    page = Page.of(TRIO, {"layers": [], "selection": ["a"]}, algorithm="udg", separation=2).work()
    if layer.name == "witness":
        page.does("select", links=[])
    if layer.name == "nodes":
        page = Page.on(
            page.document.instance.replace(end_names=[("p", "q"), ("r", "s"), ("t", "u")]), layers=[]
        )

    def box():
        edit = json.dumps({"op": "layer", "name": layer.name})
        return next(one for one in page.element("sidebar").iter("input") if one.get("data-edit") == edit)

    def picture():
        return [plot["figure"] for plot in page.frame["plots"].values()], page.text("legend")

    plain = picture()
    page.does(**json.loads(box().get("data-edit")), value=True)
    assert "checked" in box().attrib and picture() != plain
    page.does(**json.loads(box().get("data-edit")), value=False)
    assert "checked" not in box().attrib and picture() == plain


def test_bad_settings_say_why_and_change_nothing():
    page = Page.of(TRIO, algorithm="udg", separation="proven").sets("SINR needed", "lots")
    assert (
        "β must be a finite number" in page.text("notices")
        and page.control("SINR needed").get("value") == "2"
    )
    assert "Remark 3.2" in page.sets("Path-loss exponent", "2").text("notices")
    assert page.presses("fitted").text("verdict").startswith("✓") and page.text("notices") == ""


def test_presenting_hides_the_switches_but_keeps_the_power():
    # Under uniform power the short link drowns the long one, and under mean power both are heard.
    page = Page.of({"long": (20, 50, 60, 50), "short": (85, 50, 86, 50)}).presses("Present")
    assert "2 slots" in page.text("verdict") and page.text("sidebar") == ""
    assert "1 slot" in page.presses("mean", "views").text("verdict")
    assert "SINR needed" in page.presses("Switches").text("sidebar")


def test_a_radio_leaves_nothing_behind():
    page = Page.of(TRIO)
    before = page.document.settings
    assert page.sets("Radio", "Wi-Fi indoors").document.settings.alpha == 3.5
    assert page.sets("Radio", "rooftop dishes").document.settings.shadowing == 0
    assert page.sets("Radio", "the paper’s model").document.settings == before


def generated(page, kind, links):
    page.presses("Generate", "top").presses(kind, "dialog").sets("Links", links, "dialog")
    return page.presses("Generate", "dialog")


def test_a_construction_brings_its_settings_and_the_users_come_back():
    page = Page.of(TRIO, alpha=4)
    mine = page.document.settings
    assert generated(page, "nested", "5").document.settings != mine and "is made for" in page.text("notices")
    assert generated(page, "uniform", "7").document.settings == mine and len(page.document.instance) == 7
    generated(generated(page, "nested", "5"), "nested", "6").sets("SINR needed", "5")
    assert generated(page, "uniform", "7").document.settings == mine.updated(beta=5)


@pytest.mark.parametrize(("typed", "reason"), [("60000", "50,000"), ("2.5", "whole"), ("many", "number")])
def test_a_bad_count_is_refused_in_the_dialog(typed, reason):
    page = generated(Page.of(TRIO), "uniform", typed)
    assert reason in page.text("dialog") and page.error and page.document.instance.ids == ("a", "b", "c")


def test_users_text_stays_text_everywhere():
    text = '"><blink title="&amp;'
    ids = [text + name for name in "abc"]
    ends, settings = list(TRIO.values()), Settings(beta=2, algorithm="first-fit")
    links = Instance([end[:2] for end in ends], [end[2:] for end in ends], ids=ids, settings=settings)
    view = {"schedule": [ids[:2], [ids[2], text]], "slot_names": [text, text + "2"], "schedule_by": text}
    view |= {
        "baseline": [ids],
        "baseline_name": text,
        "unit": "<blink>",
        "layers": ["gq", "interference", "ids"],
    }
    page = Page.of({}).does("link", token=share.encode(links.replace(title=text, note=text), view))
    assert f"{text} {text}" in page.text("side")
    views = [{"page": name} for name in PAGES[::-1]] + [{"only": ["slot", 0]}, {"edge": ["gq", *ids[:2]]}]
    views += [{"panel": name, "selection": some, "edge": None} for name in PANELS for some in (ids[:1], ids)]
    edits = [{"op": "view", "to": changes} for changes in views] + [
        {"op": "find", "text": "<blink>"},
        {"op": "setting", "name": "beta", "value": text},
        *({"op": "dialog", "name": name} for name in ("share", "export")),
        {"op": "field", "form": "export", "name": "part", "value": "Python"},
        {"op": "dialog", "name": "write"},
        {"op": "draft_add"},
        *(
            {"op": "draft_set", "key": key, "value": f"{text}</textarea><blink>"}
            for key in ("title", "text", "goal")
        ),
        {"op": "draft_try"},
        {"op": "lesson", "name": "homework"},
        {"op": "field", "form": "sign", "name": "name", "value": text},
        {"op": "sign"},
    ]
    for edit in edits:
        assert "<blink" not in "".join(filter(None, page.does(**edit).frame["blocks"].values())), edit
    assert text in page.text("lesson")
