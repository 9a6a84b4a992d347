"""What each picture says, read back from its Scene and compared with the oracle or a hand calculation."""

import math
import re
from itertools import combinations, permutations

import numpy as np
import pytest
import shapely
from matplotlib.colors import to_hex

from oracle import Oracle, links_of
from scenes import bar_range, drawn, edges, key, marks, number, range_at, share, texts
from sinrlab import InputError, Instance, Settings, check, solve
from sinrlab.analysis.comparison import Entry
from sinrlab.analysis.sweeps import Run, Sweep
from sinrlab_explorer import figure
from sinrlab_explorer.figures.colouring import steady_colours
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.page import Page
from sinrlab_explorer.figures.projection import projection_for
from sinrlab_explorer.figures.scene import Areas, Arrows, Badges, Dots, Glyphs, Labels, Lines
from sinrlab_explorer.figures.style import LIGHT
from sinrlab_explorer.figures.view import View

# The lengths are 10, 3, 6, 5 and 20, so the inductive order is b d c a e, and the groups are 4, 2, 3, 3, 5.
IDS = list("abcde")
LINKS = Instance(
    [(0, 0), (14, 3), (30, 0), (30, 9), (5, 40)], [(10, 0), (17, 3), (36, 0), (34, 12), (25, 40)], ids=IDS
)
SLOTS, SLOT_IDS = [[0, 1, 2], [3, 4]], [list("abc"), list("de")]
MODELS = {
    "uniform": {"power": "uniform"},
    "linear, noise": {"power": "linear", "noise": 1e-5, "max_power": 1},
    "mean, bidirectional": {"power": "mean", "bidirectional": True},
}
# Link e fails even alone: 1 · 20⁻³ / 2e-4 = 0.625 < β. Link a has 5.
NOISY = {"beta": 2, "noise": 2e-4, "max_power": 1, "power": "uniform"}


def supplied(**model):
    """SLOTS at β = 2, and the oracle for the same model."""
    model = {"beta": 2, "power": "uniform"} | model
    return check(LINKS, SLOT_IDS, **model), Oracle(links_of(LINKS), **model)


def links_at(points, places):
    """The ids of the links whose place is among the points."""
    return {IDS[v] for v, place in enumerate(places) for point in points if np.allclose(point, place)}


def marked(scene, panel, text, places):
    """The links with a dot that looks like this entry of the legend."""
    entry = key(scene, text)
    dots = marks(panel, Dots, colour=entry.colour, shape=entry.shape)
    return links_at([point for mark in dots for point in mark.points], places)


def arrows(panel, **looks):
    return links_at([tail for mark in marks(panel, Arrows, **looks) for tail in mark.tails], LINKS.senders)


def sinrs_db(oracle):
    return {v: 10 * math.log10(s) for slot in SLOTS for v, s in zip(slot, oracle.sinrs(slot), strict=True)}


@pytest.mark.parametrize("order", ["slot", "length"])
@pytest.mark.parametrize("model", MODELS)
def test_a_matrix_cell_is_the_affectance_of_its_source_on_its_victim(model, order):
    result, oracle = supplied(**MODELS[model])
    scene, panel = drawn(result, "matrix", matrix_order=order)
    assert panel.x.title.startswith("source") and panel.y.title == "victim"
    assert "".join(name for _, name in panel.x.ticks) == {"slot": "bcade", "length": "bdcae"}[order]
    x, y = ({IDS.index(name): at for at, name in axis.ticks} for axis in (panel.x, panel.y))
    for w, v in permutations(range(5), 2):
        low, high = range_at(scene, panel, (x[w], y[v]))
        assert low <= share(oracle, w, v) < high


@pytest.mark.parametrize("model", MODELS)
def test_margins_and_tips_give_the_sinr_over_beta(model):
    result, oracle = supplied(**MODELS[model])
    _, panel = drawn(result, "margins")
    margins = [sinrs_db(oracle)[v] - 10 * math.log10(2) for v in range(5)]
    assert panel.handles.tails[:, 1] == pytest.approx(margins)
    assert np.argsort(panel.handles.tails[:, 0]).tolist() == [
        v for slot in SLOTS for v in sorted(slot, key=margins.__getitem__)
    ]
    for v, tip in enumerate(panel.handles.tips):
        name, slot, margin = re.fullmatch(r"link (\w) · slot (\d) · margin (\S+) dB", tip).groups()
        assert name == IDS[v] and v in SLOTS[int(slot) - 1]
        assert number(margin) == pytest.approx(margins[v], abs=0.051)


@pytest.mark.parametrize("model", MODELS)
def test_the_field_is_shaded_by_the_best_sinr_of_the_chosen_slot(model):
    result, oracle = supplied(**MODELS[model])
    scene, panel = drawn(result, layers=["field"], slot=1)
    powers, seen = oracle.powers(), set()
    for point in np.random.default_rng(0).uniform((0, 0), (36, 40), (80, 2)):
        sinrs = []
        for v, w in permutations(SLOTS[1]):
            away = min(math.dist(end, point) for end in oracle.links[w][: 1 + oracle.bidirectional])
            signal = powers[v] * math.dist(oracle.links[v][0], point) ** -3
            sinrs.append(signal / (powers[w] * away**-3 + oracle.noise))
        over_beta = 10 * math.log10(max(sinrs) / 2)
        low, high = range_at(scene, panel, point)
        assert low - 0.3 < over_beta < high + 0.3  # the contours are traced on a grid
        seen.add(low)
    assert len(seen) >= 4


def test_a_lone_senders_zone_ends_where_noise_brings_its_sinr_to_beta():
    result = check(LINKS, [["a"]], **NOISY)
    scene, panel = drawn(result, layers=["zones"], window=[-30, 30, -30, 30])
    (ring,) = marks(panel, Lines, colour=key(scene, "reception zone in slot 1").colour)[0].paths
    assert np.hypot(*ring.T) == pytest.approx((1 / (2 * 2e-4)) ** (1 / 3), rel=0.01)


def test_arrows_run_from_sender_to_receiver_with_their_slots_colour_and_number():
    result, oracle = supplied()
    scene, panel = drawn(result, layers=["numbers", "ids"])
    ends = [zip(m.tails.tolist(), m.heads.tolist(), strict=True) for m in marks(panel, Arrows)]
    assert sorted((tuple(s), tuple(r)) for some in ends for s, r in some) == sorted(oracle.links)
    assert [arrows(panel, colour=key(scene, f"slot {n}").colour) for n in (1, 2)] == [set("abc"), set("de")]
    (badges,), (labels,) = marks(panel, Badges), marks(panel, Labels, italic=True)
    assert dict(zip(map(tuple, badges.tails), badges.texts, strict=True)) == {
        oracle.links[v][0]: str(n) for n, slot in enumerate(SLOTS, start=1) for v in slot
    }
    middles = (LINKS.senders + LINKS.receivers) / 2
    assert [links_at([point], middles) for point in labels.points] == [{text} for text in labels.texts]
    assert arrows(drawn(result, slot=1)[1], opacity=1) == set("de")


@pytest.mark.parametrize(
    ("problem", "expected"),
    [("schedule", ["a", "b ×3"]), ("capacity", ["a", "b"]), ("weighted", ["a (5)", "b (7)"])],
)
def test_labels_give_the_demand_or_weight_that_the_objective_counts(problem, expected):
    links = LINKS.replace(demands=[1, 3, 1, 1, 1], weights=[5, 7, 1, 1, 1])
    assert texts(drawn(solve(links, problem=problem), layers=["ids"])[1], italic=True)[:2] == expected


@pytest.mark.parametrize("view", ["plane", "graph", "ordering", "margins"])
def test_crosses_mark_exactly_the_links_under_beta(view):
    result, oracle = supplied()
    failing = {IDS[v] for v, sinr in sinrs_db(oracle).items() if sinr < 10 * math.log10(2)}
    scene, panel = drawn(result, view)
    assert failing and marked(scene, panel, "SINR under β", panel.handles.heads) == failing
    assert "out of range" not in [one.text for one in scene.legend]


@pytest.mark.parametrize("view", ["plane", "graph", "ordering"])
def test_a_link_out_of_range_has_a_shape_of_its_own(view):
    scene, panel = drawn(solve(LINKS, **NOISY), view, layers=["h", "gq"])
    assert marked(scene, panel, "out of range", panel.handles.heads) == {"e"}
    assert [one.shape for one in scene.legend].count(key(scene, "out of range").shape) == 1
    assert "SINR under β" not in [one.text for one in scene.legend]
    assert ["out of range" in tip for tip in panel.handles.tips] == [False] * 4 + [True]


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("screen", [True, False])
def test_the_selected_links_interferers_are_labelled_with_their_shares(model, screen):
    result, oracle = supplied(**MODELS[model])
    _, panel = drawn(result, page=Page(760, 500, 13, 1, screen), selection=["c"], panel="why")
    (labels,) = marks(panel, Labels, colour=LIGHT.load)
    sources = sorted((0, 1), key=lambda w: -share(oracle, w, 2))
    paths = [path for mark in marks(panel, Lines, colour=labels.colour) for path in mark.paths]
    for w, point, text in zip(sources, labels.points, labels.texts, strict=True):
        pairs = [(a, b) for a in oracle.links[w] for b in oracle.links[2]]
        ends = min(pairs, key=lambda pair: oracle.dist(*pair)) if oracle.bidirectional else pairs[1]
        (path,) = (one for one in paths if np.allclose(one[[0, -1]], ends))
        along = shapely.LineString(path).project(shapely.Point(point), normalized=True)
        assert shapely.LineString(path).distance(shapely.Point(point)) < 0.01
        assert along == pytest.approx(0.5) if screen else 0 < along < 1 / 3
        amount, _, source = text.partition(" from ")
        assert number(amount) == pytest.approx(share(oracle, w, 2), rel=0.05)
        assert source == ("" if screen else "ab"[w])


@pytest.mark.parametrize("power", ["uniform", "linear", "psi", "log", "control"])
def test_gq_is_its_definition_under_every_power(power):
    """Under noise, linear and psi power leave the short links far quieter than the long ones."""
    oracle = Oracle(links_of(LINKS))
    expected = {
        frozenset((v, w))
        for v, w in combinations(range(5), 2)
        if oracle.d(v, w) * oracle.d(w, v) < 3**2 * oracle.length(v) * oracle.length(w)
    }
    result = solve(LINKS, algorithm="first-fit", power=power, noise=4.5e-6, max_power=1)
    assert 0 < len(expected) < 10
    for view in ("plane", "graph", "ordering"):
        assert edges(drawn(result, view, layers=["gq"])[1]) == expected


def test_gq_keeps_the_edges_of_a_link_that_only_its_power_puts_out_of_range():
    # Under log power the first link has lg 1.01 / lg 2 = 0.014 of the largest power, and an SINR of 0.28.
    links = Instance([(0, 0), (0, 1)], [(1.01, 0), (2, 1)])
    result = solve(links, algorithm="first-fit", power="log", beta=2, noise=0.05, max_power=1)
    assert result.out_of_range == ("0",)
    assert edges(drawn(result, "graph", layers=["gq"])[1]) == {frozenset((0, 1))}


@pytest.mark.parametrize(("z", "joined"), [(1.7, False), (1.9, True)])
def test_discs_overlap_where_the_unit_disc_graph_has_an_edge(z, joined):
    """Only c and d share a group. Their senders are 9 apart, and d = 5."""
    _, panel = drawn(solve(LINKS, algorithm="udg", separation=z), layers=["udg", "discs"])
    assert edges(panel) == ({frozenset((2, 3))} if joined else set())
    assert panel.edges[0].paths.tolist() == [[[30, 0], [30, 9]]] * joined
    radii = {}
    for ring in (ring for mark in marks(panel, Areas) for ring in mark.paths):
        (name,) = links_at([centre := ring[:-1].mean(axis=0).round(9)], LINKS.senders)
        radii[name] = math.dist(centre, ring[0])
    assert radii == pytest.approx({name: z * d / 2 for name, d in zip(IDS, (10, 3, 5, 5, 20), strict=True)})


def test_the_two_kinds_of_edge_of_h_are_told_apart():
    # τ = 2·2·3 = 12 and M = 5, so lengths 1 and 32 are of one class.
    links = Instance([(0, 0), (0, 2), (-33, 0)], [(1, 0), (1, 2), (-1, 0)])
    scene, panel = drawn(solve(links, beta=2, separation=3), layers=["h"])

    def senders(text):
        lines = marks(panel, Lines, colour=key(scene, text).colour, dash=key(scene, text).dash)
        return sorted(sorted(path.tolist()) for mark in lines for path in mark.paths if len(path) == 2)

    assert senders("conflict in H(S), similar lengths") == [[[0, 0], [0, 2]]]
    assert senders("conflict in H(S), very different lengths") == [[[-33, 0], [0, 0]], [[-33, 0], [0, 2]]]


def test_the_ordering_leaves_out_no_edge_of_a_clique():
    links = Instance([(0, at / 100) for at in range(30)], [(4, at / 100) for at in range(30)])
    _, panel = drawn(solve(links), "ordering", layers=["gq"])
    assert edges(panel) == set(map(frozenset, combinations(range(30), 2)))


def test_an_undefined_graph_is_an_error_that_pictures_turn_into_a_note():
    result = solve(LINKS, algorithm="first-fit", alpha=2, separation="proven")
    with pytest.raises(InputError) as error:
        PlotContext(result, View(), LIGHT, projection_for(LINKS)).graph("h")
    for view in ("plane", "graph", "ordering"):
        scene, panel = drawn(result, view, layers=["h", "discs"], selection=["a"], panel="order")
        assert any(note.endswith(f"is not drawn. {error.value}") for note in scene.notes)
        assert not edges(panel)


def test_colours_by_group_class_and_power_match_their_legends():
    def coloured(by, **model):
        scene, panel = drawn(supplied(**model)[0], colour_by=by)
        keys = [one for one in scene.legend if one.glyph == "arrow"]
        return {one.text: "".join(sorted(arrows(panel, colour=one.colour))) for one in keys}

    assert coloured("group") == {"ℓ ≤ 4": "b", "ℓ ≤ 8": "cd", "ℓ ≤ 16": "a", "ℓ ≤ 32": "e"}
    # τ = 20, Λ = 2·20^(2/3) = 14.7, and M = 5.
    assert coloured("class") == {"class 0": "e", "class 2": "b", "class 3": "cd", "class 4": "a"}
    result, oracle = supplied(power="linear")
    scene, panel = drawn(result, colour_by="power")
    ranges = {
        name: bar_range(scene, m.colour)
        for m in marks(panel, Arrows)
        for name in arrows(panel, colour=m.colour)
    }
    for name, power in zip(IDS, oracle.powers(), strict=True):
        low, high = ranges[name]
        assert low - 0.5 <= 10 * math.log10(power) <= high + 0.5  # the bar is labelled in whole dB


def test_the_ordering_runs_from_short_to_long_and_its_arcs_join_their_links():
    _, panel = drawn(solve(LINKS), "ordering", layers=["gq"])
    x = panel.handles.tails[:, 0]
    assert "".join(IDS[v] for v in np.argsort(x)) == "bdcae"
    (graph,) = panel.edges
    assert np.sort(graph.paths[:, [0, -1], 0]) == pytest.approx(np.sort(x[graph.pairs]))
    (bands,) = marks(panel, Labels)
    named = dict(zip(bands.texts, bands.points[:, 0], strict=True))  # τ = 270, and M = 8
    assert (
        named["lengths 4 to 8 · class 3"] == x[[2, 3]].mean() and named["lengths 16 to 32 · class 5"] == x[4]
    )


def test_the_graph_views_edges_join_their_nodes():
    _, panel = drawn(solve(LINKS), "graph", layers=["gq"])
    (graph,), nodes = panel.edges, panel.handles.tails
    assert len(np.unique(nodes, axis=0)) == 5 and graph.paths == pytest.approx(nodes[graph.pairs])


def test_each_cell_of_the_grid_holds_its_slot_and_gives_its_worst_sinr():
    result, oracle = supplied()
    _, panel = drawn(result, "slots")
    (frames,), handles = marks(panel, Lines, colour=LIGHT.idle), panel.handles
    for frame, slot in zip(map(shapely.Polygon, frames.paths), SLOTS, strict=True):
        assert handles.rows[shapely.contains_xy(frame, handles.tails)].tolist() == slot
    for mark, slot in zip(marks(panel, Arrows), SLOTS, strict=True):
        along, true = mark.heads - mark.tails, (LINKS.receivers - LINKS.senders)[slot]
        assert along / along[0, 0] == pytest.approx(true / true[0, 0])
    first, second = texts(panel)
    assert not oracle.feasible(SLOTS[0]) and first == "slot 1 · 3 links · fails"
    worst = number(re.fullmatch(r"slot 2 · 2 links · (\S+) dB", second)[1])
    assert worst == pytest.approx(min(sinrs_db(oracle)[v] for v in SLOTS[1]), abs=0.051)


def test_the_caption_states_the_model():
    caption = drawn(supplied(alpha=4, bidirectional=True, noise=1e-9, max_power=5)[0])[0].caption
    for part in ("α = 4", "β = 2", "uniform", "bidirectional", "noise −90 dBm", "largest power 6.99 dBm"):
        assert part in caption


def test_the_player_shows_the_slots_so_far():
    result = solve(LINKS, algorithm="first-fit", beta=2, trace=True)
    steps, placed = result.trace.steps, set()
    for at, step in enumerate(steps):
        scene, panel = drawn(result, "player", step=at)
        placed |= {IDS[row] for row, _ in step.put}
        assert arrows(panel, colour=key(scene, "in no slot").colour) == set(IDS) - placed
        assert scene.step_text == f"Step {at + 1} of {len(steps)}. {step.text}"
        assert scene.pseudocode_line == step.line
        for text, rows in (("deciding", step.links), ("in the way", step.blockers)):
            halos = marks(panel, Lines, colour=key(scene, text).colour, dash="solid")
            assert links_at([p[0] for m in halos for p in m.paths], LINKS.senders) == {IDS[v] for v in rows}
    assert placed == set(IDS)


def test_the_players_ring_is_where_no_other_sender_may_be():
    result = solve(LINKS, algorithm="udg", separation=2, trace=True)
    at = next(at for at, step in enumerate(result.trace.steps) if step.links == (2,))
    (ring,) = marks(drawn(result, "player", step=at)[1], Areas)[0].paths
    assert np.hypot(*(ring - LINKS.senders[2]).T) == pytest.approx(2 * 5)  # z·d, and link d is the shortest


def test_the_weighted_player_shows_the_residual_weights_and_the_stack():
    """Link a goes on the stack first, and takes its weight off its neighbour's."""
    links = Instance([(0, 0), (0, 1)], [(3, 0), (4, 1)], ids=["a", "b"], weights=[3, 5])
    result = solve(links, algorithm="h", problem="weighted", trace=True)
    stacks = [step.stack for step in result.trace.steps]
    assert "b (2)" in texts(drawn(result, "player", step=stacks.index((0,)), layers=["ids"])[1], italic=True)
    assert re.search(
        r"top first: b\b.* a\.$", drawn(result, "player", step=stacks.index((0, 1)))[0].step_text
    )


def test_edges_join_the_right_links_when_some_have_copies_or_are_out_of_range():
    links = Instance(
        [(0, 900), (0, 500), (0, 0), (0, 1)], [(99, 900), (4, 500), (4, 0), (4, 1)], demands=[1, 3, 1, 1]
    )
    for layer in ("gq", "udg", "h"):
        assert edges(drawn(solve(links, separation=2, **NOISY), layers=[layer])[1]) == {frozenset((2, 3))}


def test_the_order_panel_lights_a_link_and_its_later_neighbours():
    result = solve(LINKS, algorithm="udg", separation=2)  # the one edge joins d to the longer c
    lit = [arrows(drawn(result, selection=[name], panel="order")[1], opacity=1) for name in "dc"]
    assert lit == [set("cd"), set("c")]


def test_links_keep_their_colours_when_slots_change_places():
    before, after = check(LINKS, SLOT_IDS), check(LINKS, [list("de"), list("ab"), ["c"]])
    _, panel = drawn(after, colours=steady_colours(before, (), after))
    assert [arrows(panel, colour=colour) for colour in LIGHT.series[:3]] == [set("ab"), set("de"), set("c")]


def test_a_link_in_several_slots_shows_the_first_or_the_chosen_one():
    result = check(LINKS.replace(demands=[3, 1, 1, 1, 1]), [["a"], ["a"], ["a"], list("bcde")])
    tips = [drawn(result, slot=slot)[1].handles.tips[0] for slot in (None, 1)]
    assert tips == ["link a · slot 1 · alone", "link a · slot 2 · alone"]


def test_a_cell_of_a_large_matrix_shows_its_worst_pair():
    senders = np.array([(1000 * at, 0) for at in range(159)] + [(2, 0)])
    scene, panel = drawn(
        solve(Instance(senders, senders + np.array([1, 0]))), "matrix", matrix_order="length"
    )
    assert "A cell shows the largest of 2 × 2 pairs." in scene.notes
    assert [range_at(scene, panel, (x, -0.5)) for x in (80.5, 159.5)] == [(-math.inf, 0.001), (1, math.inf)]


def test_results_side_by_side_have_their_own_titles():
    results = [check(LINKS, SLOT_IDS), check(LINKS, [[name] for name in IDS])]
    (panels,) = drawn(results)[0].rows
    assert [int(re.search(r"(\d) slots", panel.title)[1]) for panel in panels] == [2, 5]
    assert [len({mark.colour for mark in marks(panel, Arrows)}) for panel in panels] == [2, 5]


def test_a_comparison_puts_each_value_and_the_bound_on_its_own_line():
    failing, apart = supplied()[0], check(LINKS, [[name] for name in IDS])
    entries = [Entry("few", "uniform", failing, 3), Entry("many", "uniform", apart, 3)]
    scene, panel = drawn([*entries, Entry("many", "linear", apart, 4)])

    def values(text):
        dots = marks(panel, Dots, colour=key(scene, text).colour)
        return {dict(panel.y.ticks)[round(y)]: x for mark in dots for x, y in mark.points}

    assert panel.x.title == "slots"
    (crossed,) = np.concatenate([mark.points for mark in marks(panel, Glyphs)])
    assert (dict(panel.y.ticks)[round(crossed[1])], crossed[0]) == ("few", 2)
    assert values("uniform power") == {"few": 2, "many": 5, "best possible ≥": 3}
    assert values("linear power") == {"many": 5, "best possible ≥": 4}


def test_a_sweep_draws_means_with_students_interval():
    values = {1: (9, 10, 11), 2: (19, 20, 21)}
    runs = [Run(x, "h", seed, v, v != 21, 0) for x in values for seed, v in enumerate(values[x])]
    scene, panel = drawn(Sweep("n", "uniform", None, Settings(problem="capacity"), 6, runs))
    half = 4.3027 / math.sqrt(3)  # t for 2 degrees of freedom, and a standard deviation of 1
    assert marks(panel, Lines)[0].paths[0].tolist() == [[1, 10], [2, 20]] and panel.y.title == "links served"
    assert np.array(sorted(marks(panel, Areas)[0].paths[0].tolist())) == pytest.approx(
        np.array([[1, 10 - half], [1, 10 + half], [2, 20 - half], [2, 20 + half]]), abs=1e-3
    )
    assert marks(panel, Dots, shape=key(scene, "some runs of h infeasible").shape)[0].points.tolist() == [
        [2, 20]
    ]


def test_a_value_on_a_log_axis_stands_at_its_tick():
    runs = [Run(x, "h", 0, x, True, 0) for x in (1, 10, 100)]
    _, panel = drawn(Sweep("n", "uniform", None, Settings(), 3, runs))
    x, y = ({text: at for at, text in axis.ticks} for axis in (panel.x, panel.y))
    assert marks(panel, Lines)[0].paths[0].tolist() == [[x[text], y[text]] for text in ("1", "10", "100")]


@pytest.mark.parametrize(
    ("metric", "senders", "receivers"),
    [("space", [(1, 2, 3), (4, 9, 7)], [(2, 2, 5), (0, 1, 1)]), ("line", [(0,), (900,)], [(1,), (30,)])],
)
def test_an_end_dropped_where_it_is_drawn_stays_put(metric, senders, receivers):
    links = Instance(senders, receivers, metric=metric)
    projection = projection_for(links)
    for places, ends in zip(projection.ends(links), (senders, receivers), strict=True):
        for place, end in zip(places, ends, strict=True):
            assert projection.point(tuple(place), float(end[-1])) == pytest.approx(list(end))


@pytest.mark.parametrize(("metric", "norm"), [("euclidean", 2), ("l1", 1), ("linf", math.inf)])
def test_a_disc_is_the_ball_of_its_metric(metric, norm):
    links = Instance([(5, 7)], [(6, 7)], metric=metric)
    (ring,) = projection_for(links).discs(links, np.array([0]), np.array([3.0]))
    on_the_outline = np.concatenate([ring, (ring[1:] + ring[:-1]) / 2]) - (5, 7)
    assert np.linalg.norm(on_the_outline, norm, axis=1) == pytest.approx(3, rel=0.01)


@pytest.fixture
def one_arrow():
    """A link that points 3 to the right for each 4 up."""
    return figure(solve(Instance([(10, 20)], [(40, 60)])), layers=[], legend=False, caption=False)


def test_plotly_puts_the_head_on_the_receiver_and_keeps_equal_axes(one_arrow):
    plot = one_arrow.plotly()
    (head,) = (trace for trace in plot.data if trace.marker.symbol == "arrow")
    assert (head.x, head.y) == ((40,), (60,))
    assert head.marker.angle == pytest.approx([math.degrees(math.atan(3 / 4))], abs=0.1)  # clockwise from up
    layout = plot.layout
    x, y = (
        np.ptp(axis.range) / (np.ptp(axis.domain) * size)
        for axis, size in ((layout.xaxis, layout.width), (layout.yaxis, layout.height))
    )
    assert x == pytest.approx(y) and (np.mean(layout.xaxis.range), np.mean(layout.yaxis.range)) == (25, 40)


def test_matplotlib_puts_the_head_on_the_receiver_and_keeps_equal_axes(one_arrow):
    (axes,) = one_arrow.matplotlib().axes
    inked = [
        patch.get_path() for patch in axes.patches if to_hex(patch.get_facecolor()) == LIGHT.series[0].lower()
    ]
    (head,) = (path.vertices for path in inked if len(path) == 4)
    assert head[0].tolist() == [40, 60] and (head[1:3].mean(axis=0) < head[0]).all()
    across, up = np.diff(axes.transData.transform([(10, 20), (40, 60)]), axis=0)[0]
    assert across > 0 and up / across == pytest.approx(4 / 3)


def test_tikz_draws_the_arrow_in_its_direction_and_colour(one_arrow):
    text, colour = one_arrow.to_bytes("tex").decode(), LIGHT.series[0][1:]
    shaft = re.search(rf"\\draw\[color=c{colour}.*?\] \((.*?),(.*?)\)--\((.*?),(.*?)\);", text)
    x0, y0, x1, y1 = map(float, shaft.groups())
    assert x1 > x0 and (y1 - y0) / (x1 - x0) == pytest.approx(4 / 3, rel=1e-3)
    assert rf"\definecolor{{c{colour}}}{{HTML}}{{{colour.upper()}}}" in text
