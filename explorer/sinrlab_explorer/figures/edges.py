"""The edges that a picture has room for, and how each kind is drawn."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from sinrlab.analysis.networks import KINDS
from sinrlab.errors import InputError
from sinrlab.model.arrays import Bools, Floats, Ints
from sinrlab_explorer.figures.colouring import Colouring
from sinrlab_explorer.figures.scene import DrawnEdges, Formula, Key, Lines, Mark
from sinrlab_explorer.figures.study import Study

_KEPT = 60_000  # edges of a graph that are kept for pictures to choose from
_COUNTED = 5_000_000  # counting stops here


@dataclass(frozen=True)
class Sample:
    """Some edges, as pairs of rows in a fixed shuffled order. `total` is a lower bound unless `counted`."""

    pairs: Ints
    total: int
    counted: bool


@dataclass(frozen=True)
class EdgeFilter:
    """Up to `most` edges of each kind of graph, with one end or both ends `among` the marked rows."""

    kinds: list[str]
    among: Bools
    most: int
    both_ends: bool = False


@dataclass
class EdgeMarks:
    marks: list[Mark] = field(default_factory=list)
    drawn: list[DrawnEdges] = field(default_factory=list)
    legend: list[Key] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def sample(study: Study, kind: str) -> Sample:
    """Edges between groups come first: they are few, and they are what H(S) is about."""
    graph = study.graph(kind)

    def collect() -> Sample:
        group = graph.network.geometry.group[graph.network.row]
        kept, total, stride, counted = [np.empty((0, 2), np.int64)], 0, 1, True
        crossing = kept.copy()
        for pairs in graph.edges(graph.network.first_copies):
            total += len(pairs)
            if kind == "h":
                between = group[pairs[:, 0]] != group[pairs[:, 1]]
                if between.any():
                    crossing.append(pairs[between][: _KEPT // 10])
                    pairs = pairs[~between]
            kept.append(pairs[::stride])
            while sum(map(len, kept)) > _KEPT:
                kept, stride = [np.concatenate(kept)[::2]], 2 * stride
            if total > _COUNTED:
                counted = False
                break
        rng = np.random.default_rng(0)
        shuffled = [part[rng.permutation(len(part))] for part in map(np.concatenate, (crossing, kept))]
        return Sample(graph.network.row[np.concatenate(shuffled)], total, counted)

    return study.remembered(("sample", kind), collect)


def edge_marks(
    study: Study, inks: Colouring, wanted: EdgeFilter, route: Callable[[Ints], Floats]
) -> EdgeMarks:
    """The wanted edges, with their legend and notes. `route` gives the paths of pairs of rows."""
    palette, group, found = study.palette, study.instance.geometry.group, EdgeMarks()
    kinds, most = wanted.kinds, wanted.most
    for kind in kinds:
        try:
            edges = sample(study, kind)
        except InputError as error:
            found.notes.append(f"{KINDS[kind]} is not drawn. {error}")
            continue
        touching = wanted.among[edges.pairs]
        pairs = edges.pairs[touching.all(axis=1) if wanted.both_ends else touching.any(axis=1)]
        if len(pairs) > most or len(edges.pairs) < edges.total:
            pairs = pairs[np.argsort(~np.isin(pairs, study.selected).any(axis=1), kind="stable")][:most]
            more = f"{'' if edges.counted else 'over '}{edges.total - len(pairs):,}"
            found.notes.append(Formula(f"{KINDS[kind]}: {len(pairs):,} edges drawn, {more} left out."))
        paths = route(pairs)
        found.drawn.append(DrawnEdges(kind, pairs, paths))
        strength = float(np.clip(6 / max(len(pairs), 1) ** 0.5, 0.2, 0.85))
        between = group[pairs[:, 0]] != group[pairs[:, 1]]
        everything = np.ones(len(pairs), bool)
        styles = {
            "udg": [(everything, "U_z edge", palette.muted, "dashdot" if "h" in kinds else "solid", 1.0)],
            "gq": [(everything, "G_q edge", palette.link_edge, "dot", 1.6)],
            "h": [
                (~between, "H(S): same group", palette.muted, "solid", 1.0),
                (between, "H(S): different groups", palette.close_edge, "dash", 1.6),
            ],
        }[kind]
        bright = inks.bright[pairs].all(axis=1)
        for chosen, text, colour, dash, width in styles:
            opacity = strength if width == 1 else float(np.clip(9 / max(chosen.sum(), 1) ** 0.5, 0.3, 0.9))
            found.marks += [
                Lines(paths[chosen & ~bright], colour, width, dash, opacity * 0.25),
                Lines(paths[chosen & bright], colour, width, dash, opacity),
            ]
            if chosen.any():
                found.legend.append(Key(Formula(text), colour, "line", dash))
    if study.view.edge is not None and len(pair := study.rows(study.view.edge[1:])) == 2:
        found.marks.append(Lines(route(np.sort(pair)[None]), palette.text, 2.6))
    return found
