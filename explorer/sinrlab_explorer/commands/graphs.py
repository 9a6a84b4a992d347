"""graph, inductiveness and inductive: the conflict graphs, and Proposition 4.2 on any graph."""

import dataclasses
from pathlib import Path
from typing import Annotated

import typer

import sinrlab
from sinrlab.analysis.inductiveness import neighbourhood
from sinrlab.analysis.networks import KINDS, adjacency, edge_list
from sinrlab.errors import InputError
from sinrlab.files.reader import read_bytes, read_graph
from sinrlab.files.writer import write_graph
from sinrlab.formatting import counted, listed, shown, shown_range
from sinrlab.graphs.conflict import ConflictGraph
from sinrlab.graphs.registry import GRAPHS
from sinrlab.model.objectives import OBJECTIVES
from sinrlab.model.settings import Settings
from sinrlab_explorer.commands.options import PROBLEM_HELP, AsJson, Source, shared_flags, suffix, words
from sinrlab_explorer.commands.terminal import say, say_json, working

_MEASURABLE = [name for name, kind in GRAPHS.items() if kind.uses_separation]


@shared_flags
def graph(
    source: Source,
    kind: Annotated[str, typer.Option(help=f"One of: {', '.join(KINDS)}.")] = "h",
    output: Annotated[
        list[Path] | None,
        typer.Option("--output", "-o", metavar="OUT", help="Save as .graphml, or DIMACS .col."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Build U_z, H(S), G_f, G_q or G′(L), with the inductive order."""
    for path in output or ():
        suffix(path, ("graphml", "col", "dimacs"), source.files)
    instance = source.load().instance
    with working("Building the graph", stoppable=False):
        listing = edge_list(instance, kind, instance.settings)
        built = listing.graph
        for path in output or ():
            write_graph(built, path, listing.edges())
    unreachable = [link for link, out in built.nodes(data="out_of_range") if out]
    if as_json:
        edges = [(a, b) for a, b, _ in listing.edges()]
        found = {"edges": edges, "order": built.graph["order"], "z": built.graph.get("z")}
        say_json(found | {"out_of_range": unreachable})
        return
    z = f", z = {shown(built.graph['z'], 6)}" if "z" in built.graph else ""
    say(f"{KINDS[kind]}: {counted(len(built), 'link')}, {counted(len(listing.pairs), 'edge')}{z}")
    say(f"inductive order: {listed(built.graph['order'], 30)}")
    if unreachable:
        say(f"out of range: {listed(unreachable, 30)}")


def _range(least: int, most: int) -> str:
    text = shown_range(least, most)
    return f"{text} (the exact value is too costly to find)" if least < most else text


@shared_flags
def inductiveness(
    source: Source,
    kind: Annotated[str, typer.Option(help=f"One of: {', '.join(_MEASURABLE)}.")] = "h",
    link: Annotated[str | None, typer.Option(help="Describe this link, not the worst one.")] = None,
    as_json: AsJson = False,
) -> None:
    """Measure k of Definition 4.1, beside the paper's bound."""
    instance = source.load().instance
    with working("Measuring", stoppable=False):
        k = sinrlab.inductiveness(instance, kind)
        hood = k.worst
        if link is not None and isinstance(
            conflicts := adjacency(instance, kind, instance.settings), ConflictGraph
        ):
            if instance.row(link) in conflicts.network.out_of_range:
                raise InputError(f"Link {link} is out of range, so it is not in the graph.")
            hood = neighbourhood(conflicts, instance.row(link))
    name, later, largest = (
        instance.ids[hood.row],
        *([instance.ids[row] for row in rows] for rows in (hood.later, hood.largest)),
    )
    if as_json:
        about = {"link": name, "later": later, "largest": largest, "pi_most": hood.most}
        say_json({"k_least": k.least, "k_most": k.most, "bound": k.bound, **about})
        return
    say(f"{KINDS[kind]}: k {_range(k.least, k.most)}")
    say(k.formula if k.bound is None else f"the paper's bound: {shown(k.bound)} = {k.formula}")
    say(f"link {name}: Π {_range(len(largest), hood.most)}")
    say(f"  later neighbours: {listed(later, 30) or 'none'}\n  largest feasible set: {listed(largest, 30)}")


def inductive(
    file: Annotated[Path, typer.Argument(help="Any graph, as GraphML, DIMACS or a list of edges.")],
    problem: Annotated[str, typer.Option(help=f"{PROBLEM_HELP} A slot is a colour.")] = Settings.problem,
    order: Annotated[
        str, typer.Option(help="The nodes with commas between; the file's order unless given.")
    ] = "",
    as_json: AsJson = False,
) -> None:
    """Run Proposition 4.2 on any graph and ordering, with independence as the property."""
    solution = sinrlab.solve_inductive(
        read_graph(str(file), read_bytes(file)), words(order) or None, problem=problem
    )
    if as_json:
        say_json(dataclasses.asdict(solution))
        return
    say(f"value {OBJECTIVES[problem].shown(solution.value)}; k {_range(solution.k_least, solution.k_most)}")
    for number, members in enumerate(solution.sets, start=1):
        say(f"set {number}: {listed([str(node) for node in members], 30)}")
