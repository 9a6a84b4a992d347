"""The table of formats. To add a format, write its file and give it a row here."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from sinrlab.files.draft import Draft
from sinrlab.files.formats import (
    archive,
    delimited,
    dimacs,
    edge_list,
    embedded,
    geojson,
    graphml,
    json_tables,
    native,
    npy,
    workbook,
)
from sinrlab.files.loaded import Loaded
from sinrlab.files.source import Source
from sinrlab.files.tables.table import NodesAndLinks, Table
from sinrlab.model.instance import Instance

# A saved scene, links, one or two tables of unknown roles, or a table of nodes with one of links.
Content = Loaded | Draft | list[Table] | NodesAndLinks


@dataclass(frozen=True)
class Format:
    """`read` and `write` are for links, and `read_graph` and `write_graph` for a NetworkX graph.

    Reading goes by `recognises`, which looks at the content. Writing goes by `suffixes`.
    The `read` of a compressed format returns the `Source` inside, which is then looked up in turn.
    """

    name: str
    recognises: Callable[[Source], bool]
    read: Callable[[Source], Content | Source] | None = None
    write: Callable[[Instance], str] | None = None
    read_graph: Callable[[Source], Any] | None = None
    write_graph: Callable[[Any], str] | None = None
    suffixes: tuple[str, ...] = ()


# The first row that recognises a file reads it. Binary formats come first, because the other rows
# decode the file as text. The last two rows take any text.
FORMATS = (
    Format("PNG or PDF figure", embedded.is_png_or_pdf, embedded.read),
    Format("NumPy array", npy.recognises, npy.read),
    Format("gzip or zip archive", archive.recognises, archive.read),
    Format("xlsx workbook", workbook.recognises, workbook.read),
    Format("SVG figure", embedded.is_svg, embedded.read),
    Format(
        "GraphML",
        graphml.recognises,
        graphml.read,
        read_graph=graphml.read_graph,
        write_graph=graphml.write_graph,
        suffixes=(".graphml",),
    ),
    Format("sinrlab JSON", native.recognises, native.read, native.to_json, suffixes=(".json",)),
    Format("GeoJSON", geojson.recognises, geojson.read),
    Format("other JSON", json_tables.recognises, json_tables.read),
    Format(
        "DIMACS",
        dimacs.recognises,
        read_graph=dimacs.read_graph,
        write_graph=dimacs.write_graph,
        suffixes=(".col", ".dimacs"),
    ),
    Format("text table", lambda _: True, delimited.read, delimited.to_csv, suffixes=(".csv",)),
    Format("edge list", lambda _: True, read_graph=edge_list.read_graph),
)
