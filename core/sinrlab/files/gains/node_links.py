"""Links between measured nodes: from a table that names their ends, or by the strongest gains."""

import dataclasses

import numpy as np

from sinrlab.errors import InputError
from sinrlab.files.draft import Draft
from sinrlab.files.gains.readings import Measured
from sinrlab.files.options import ReadOptions
from sinrlab.files.tables import columns as roles
from sinrlab.files.tables.link_tables import from_pair, named_links
from sinrlab.files.tables.points import root_among
from sinrlab.files.tables.table import Table
from sinrlab.formatting import counted, listed, quoted
from sinrlab.model.arrays import Ints
from sinrlab.model.gains import Gains

_RULES = {
    "nearest": "Each node sends to the node that hears it best",
    "tree": "The links form a spanning tree of the strongest gains, and point to its root",
}


def links_between(measured: Measured, second: Table | None, options: ReadOptions, notes: list[str]) -> Draft:
    """Return the links among measured nodes.

    `second` is a table of links, or one of nodes that gives the positions.
    """
    # The user's columns and conditions were for the readings.
    options = dataclasses.replace(options, columns=None, where=None)
    if second is None:
        return _connected(measured, options, notes)
    labels = set(roles.label_roles(second.header))
    if {"x", "lat"} & labels or (not second.labelled and len(second.header) == 3):
        return _placed(_connected(measured, options, notes), second, options, notes)
    return _listed(measured, second, options, notes)


def _listed(measured: Measured, table: Table, options: ReadOptions, notes: list[str]) -> Draft:
    named, rows, columns = named_links(table, list(measured.nodes), options, notes)
    if not len(rows):
        raise InputError(f"{table.name}: there are no links in it.")
    for row, end in np.argwhere(rows < 0)[:1].tolist():
        raise InputError(
            f"{table.place(row)}: {quoted(named[end][row])} is not a node of {measured.name}, which has "
            f"{listed(list(map(quoted, measured.nodes)), 4)}."
        )
    senders, receivers = rows.T
    for row in np.flatnonzero(~measured.heard[senders, receivers] & (senders != receivers))[:1].tolist():
        count = int((~measured.heard[senders, receivers] & (senders != receivers)).sum())
        notes.append(f"The ends of {counted(count, 'link')} never heard each other: see {table.place(row)}.")
    gains = Gains.between_nodes(measured.db, measured.nodes, senders, receivers)
    return Draft.of_gains(table.name, gains, table.place, **columns)


def _connected(measured: Measured, options: ReadOptions, notes: list[str]) -> Draft:
    rule = options.connect or "nearest"
    if rule not in _RULES:
        raise InputError(f'{measured.name}: for measured nodes, the option connect is "nearest" or "tree".')
    root = 0 if options.root is None else root_among(measured.nodes, str(options.root), measured.name)
    receivers = _best_heard(measured) if rule == "nearest" else _parents(measured, root)
    if options.root is not None and root not in receivers:
        raise InputError(f"{measured.name}: the root {quoted(options.root)} hears no other node.")
    senders = np.flatnonzero(receivers >= 0)
    others = ' For other links, add a table of them, or set the option connect to "tree".'
    chosen = f"{_RULES[rule]}. A link has its sender's name." + (others if options.connect is None else "")
    notes.insert(0, chosen)  # of all that was assumed, this matters most
    gains = Gains.between_nodes(measured.db, measured.nodes, senders, receivers[senders])
    ids = [measured.nodes[sender] for sender in senders]
    draft = Draft.of_gains(measured.name, gains, lambda row: f"{measured.name}, node {ids[row]}", ids=ids)
    return dataclasses.replace(draft, root=measured.nodes[root] if rule == "tree" else None)


def _best_heard(measured: Measured) -> Ints:
    """Return, for each node, the one that hears it best, or −1."""
    rows = zip(measured.db, measured.heard, strict=True)
    return np.array([np.argmax(np.where(heard, db, -np.inf)) if heard.any() else -1 for db, heard in rows])


def _parents(measured: Measured, root: int) -> Ints:
    """Return, for each node, the next one toward its root, or −1. A pair counts with its weaker direction."""
    from scipy.sparse import coo_array, csgraph

    size = len(measured.nodes)
    a, b = np.nonzero(np.triu(measured.heard))
    strength = np.minimum(measured.db[a, b], measured.db[b, a])
    cost = strength.max() + 1 - strength  # positive, since SciPy takes 0 for no edge
    tree = csgraph.minimum_spanning_tree(
        coo_array((cost, (a.astype(np.int32), b.astype(np.int32))), (size, size))
    )
    component = csgraph.connected_components(tree, directed=False)[1]
    roots = np.unique(component, return_index=True)[1]  # any other component points to its first node
    roots[component[root]] = root
    parents = csgraph.dijkstra(tree, directed=False, indices=roots, return_predecessors=True, min_only=True)[
        1
    ]
    return np.maximum(parents, -1).astype(np.int64)


def _placed(draft: Draft, nodes: Table, options: ReadOptions, notes: list[str]) -> Draft:
    gains = draft.gains
    assert gains is not None
    rows = [[gains.nodes[a], gains.nodes[b]] for a, b in zip(gains.senders, gains.receivers, strict=True)]
    links = Table(draft.name, ("source", "target"), rows, lambda row: f"node {rows[row][0]}")
    placed = from_pair(nodes, links, options, notes)
    return dataclasses.replace(placed, ids=draft.ids, gains=gains, end_names=None, root=draft.root)
