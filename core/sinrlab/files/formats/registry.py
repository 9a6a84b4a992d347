"""The table of formats. To add a format, write its file and give it a row here."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from sinrlab import limits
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
    share_link,
    traces,
    unread,
    workbook,
)
from sinrlab.files.formats.arrays import matlab, npy, npz, wide_text
from sinrlab.files.formats.networks import graph_files, kml, meshes, simulators, tsplib
from sinrlab.files.loaded import Loaded
from sinrlab.files.source import Source
from sinrlab.files.tables.arrays import Array
from sinrlab.files.tables.table import NodesAndLinks, Table
from sinrlab.model.instance import Instance

# A saved scene, links, one or two tables of unknown roles, a table of nodes with one of links, or numbers.
Content = Loaded | Draft | list[Table] | NodesAndLinks | Array


@dataclass(frozen=True)
class Format:
    """`read` and `write` are for links, and `read_graph` and `write_graph` for a NetworkX graph.

    Reading goes by `recognises`, which looks at the content. Writing goes by `suffixes`.
    The `read` of a compressed format returns the `Source` inside, which is then looked up in turn.
    """

    name: str
    recognises: Callable[[Source], bool]
    read: Callable[[Source], Content | Source] | None = None
    write: Callable[[Instance], str | bytes] | None = None
    read_graph: Callable[[Source], Any] | None = None
    write_graph: Callable[..., str] | None = None
    suffixes: tuple[str, ...] = ()


# The first row that recognises a file reads it. Binary formats come first, because the other rows
# decode the file as text. The last two rows take any text.
FORMATS = (
    Format("PNG or PDF figure", embedded.is_png_or_pdf, embedded.read),
    Format("NumPy array", npy.recognises, npy.read),
    Format("NumPy archive", npz.recognises, npz.read, npz.to_npz, suffixes=(".npz",)),
    Format("MATLAB file", matlab.recognises, matlab.read),
    Format("gzip or zip archive", archive.recognises, archive.read),
    Format("xlsx workbook", workbook.recognises, workbook.read),
    Format("share link", share_link.recognises, share_link.read),
    Format("KML", kml.recognises, kml.read),
    Format("GEXF", graph_files.is_gexf, graph_files.read_gexf),
    Format("CNML", meshes.is_cnml, meshes.read_cnml),
    Format("Cooja", simulators.is_cooja, simulators.read_cooja),
    Format("SVG figure", embedded.is_svg, embedded.read),
    Format(
        "GraphML",
        graphml.recognises,
        graphml.read,
        read_graph=graphml.read_graph,
        write_graph=graphml.write_graph,
        suffixes=(".graphml",),
    ),
    Format("k7 trace", traces.is_k7, traces.read_k7),
    Format("TOSSIM gains", traces.is_tossim, traces.read_tossim),
    Format("EMANE event log", traces.is_eel, traces.read_eel),
    Format("wide matrix as text", wide_text.recognises, wide_text.read),
    Format("sinrlab JSON", native.recognises, native.read, native.to_json, suffixes=(".json",)),
    Format("GeoJSON", geojson.recognises, geojson.read),
    Format("Terragraph", meshes.is_terragraph, meshes.read_terragraph),
    Format("other JSON", json_tables.recognises, json_tables.read),
    Format("GML", graph_files.is_gml, graph_files.read_gml),
    Format("TSPLIB", tsplib.recognises, tsplib.read),
    Format("ns-2", simulators.is_ns2, simulators.read_ns2),
    Format(
        "DIMACS",
        dimacs.recognises,
        read_graph=dimacs.read_graph,
        write_graph=dimacs.write_graph,
        suffixes=(".col", ".dimacs"),
    ),
    Format("text that is not read", unread.recognises, unread.read),
    Format("text table", lambda _: True, delimited.read, delimited.to_csv, suffixes=(".csv",)),
    Format("edge list", lambda _: True, read_graph=edge_list.read_graph),
)


def size_limit(start: bytes) -> int:
    """Return the most bytes that a file with this start may have.

    Arrays need no parsing, so they get more.
    """
    holds_arrays = start.startswith(npy.NPY) or npz.starts_as_npz(start) or matlab.starts_as_mat(start)
    return limits.ARRAY_FILE_BYTES if holds_arrays else limits.FILE_BYTES
