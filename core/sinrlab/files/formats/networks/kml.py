"""KML, as Google Earth saves it: placemarks are read as GeoJSON's features are."""

import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from sinrlab.errors import InputError
from sinrlab.files.draft import check_count
from sinrlab.files.formats import geojson, safe_xml
from sinrlab.files.loaded import not_a_known_format
from sinrlab.files.source import Source
from sinrlab.files.tables.table import Table
from sinrlab.formatting import quoted

_COMMA = re.compile(" ?, ?")


def recognises(source: Source) -> bool:
    return safe_xml.root_tag(source) in ("kml", "NetworkLink")  # some sites leave out the outer element


def read(source: Source) -> list[Table]:
    name, root = source.name, safe_xml.tree(source)
    marks = list(_placemarks(root, ""))
    check_count(len(marks), name, "placemarks")
    if root.tag.endswith("NetworkLink") or root.find(".//{*}NetworkLink") is not None:
        if not marks:
            raise not_a_known_format(
                name,
                "this is not a format that sinrlab reads. It only points to another file (a NetworkLink), "
                "which is never fetched. Download that file and open it",
            )
        source.notes.append(f"{name}: other files that it points to (NetworkLink) were not fetched.")
    features = [
        {"properties": _properties(mark, folder), "geometry": _geometry(mark, f"{name}, placemark {number}")}
        for number, (mark, folder) in enumerate(marks, 1)
    ]
    return [geojson.features_table(source, features, "lonlat", lambda number: f"placemark {number + 1}")]


def _placemarks(parent: Element, folder: str) -> Iterator[tuple[Element, str]]:
    """Yield each placemark, with the name of the innermost folder around it."""
    for child in parent:
        tag = child.tag.rpartition("}")[2]
        if tag == "Placemark":
            yield child, folder
        elif tag in ("Document", "Folder"):
            yield from _placemarks(child, child.findtext("{*}name", "") if tag == "Folder" else folder)


def _properties(mark: Element, folder: str) -> dict[str, str | None]:
    found = {"name": mark.findtext("{*}name"), "folder": folder or None}
    for datum in mark.iterfind(".//{*}Data"):
        found[datum.get("name", "")] = datum.findtext("{*}value")
    for datum in mark.iterfind(".//{*}SimpleData"):
        found[datum.get("name", "")] = datum.text
    return found


def _geometry(mark: Element, place: str) -> dict[str, Any]:
    """Return the lines, or else the points: a point beside a line only carries its label."""
    if lines := mark.findall(".//{*}LineString"):
        return {"type": "MultiLineString", "coordinates": [_positions(line, place) for line in lines]}
    if points := [spot for point in mark.iterfind(".//{*}Point") for spot in _positions(point, place)]:
        return {"type": "MultiPoint", "coordinates": points}
    return {"type": "Polygon", "coordinates": [[]]}  # or a track or model: counted, and not used


def _positions(shape: Element, place: str) -> list[list[float]]:
    positions = []
    for word in _COMMA.sub(",", " ".join(shape.findtext("{*}coordinates", "").split())).split():
        try:
            longitude, latitude, *height = map(float, word.rstrip(",").split(","))
            if len(height) > 1:
                raise ValueError
        except ValueError:
            raise InputError(f"{place}: {quoted(word)} is not longitude,latitude,height.") from None
        positions.append([longitude, latitude])
    return positions
