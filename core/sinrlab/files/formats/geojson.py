"""GeoJSON (RFC 7946) as a table: each line is a link from its first position to its last."""

from collections.abc import Callable, Iterator
from typing import Any

from sinrlab.errors import InputError
from sinrlab.files.draft import check_count
from sinrlab.files.source import Source
from sinrlab.files.tables.labels import role_of
from sinrlab.files.tables.projection import known_system
from sinrlab.files.tables.records import records_table
from sinrlab.files.tables.table import Table
from sinrlab.formatting import counted, quoted

_LINES, _POINTS = ("LineString", "MultiLineString"), ("Point", "MultiPoint")
_TYPES = ("FeatureCollection", "Feature", "GeometryCollection", *_LINES, *_POINTS, "Polygon", "MultiPolygon")
_CUT_TOLERANCE = 1e-5  # degrees, about a metre: some programs cut at 179.999999

Part = tuple[str, list[Any]]  # "line", "point", "none" or "other", and the positions


def recognises(source: Source) -> bool:
    data = source.json
    first = data[0] if isinstance(data, list) and data else data
    return isinstance(first, dict) and first.get("type") in _TYPES


def read(source: Source) -> list[Table]:
    name, data, notes = source.name, source.json, source.notes
    system = _system(name, data, notes)
    collection = isinstance(data, dict) and data["type"] == "FeatureCollection"
    features = data.get("features") if collection else data if isinstance(data, list) else [data]
    if not isinstance(features, list):
        raise InputError(f'{name}: "features" must be a list.')
    return [features_table(source, features, system, lambda number: f"features[{number}]")]


def features_table(source: Source, features: list[Any], system: str, where: Callable[[int], str]) -> Table:
    """Return the lines, or the points if there is no line.

    `where` says where a feature stands in the file.
    """
    name, notes = source.name, source.notes
    found: dict[str, list[tuple[int, dict[str, Any]]]] = {"line": [], "point": [], "none": [], "other": []}
    bent = 0
    for number, feature in enumerate(features):
        place = f"{name}, {where(number)}"
        if not isinstance(feature, dict):
            raise InputError(f"{place}: a feature must be an object.")
        bare = "geometry" not in feature and feature.get("type") != "Feature"
        parts = list(_parts(feature if bare else feature.get("geometry"), place))
        if (source.options.coordinates or system) == "lonlat":
            parts = _rejoined(parts)
        for part, (kind, positions) in enumerate(parts, 1):
            record = _properties(
                feature, f".{part}" if len(parts) > 1 else "", kind == "line" and len(parts) == 1
            )
            ends = {"line": (("s", 0), ("r", -1)), "point": (("", 0),)}.get(kind, ())
            for end, at in ends:
                record |= {end + "x": positions[at][0], end + "y": positions[at][1]}
            found[kind].append((number, record))
            bent += len(positions) > 2
            check_count(len(found[kind]), name, "features")
    kind = "line" if found["line"] else "point"
    if not found[kind]:
        raise InputError(f"{name}: it has no lines and no points.")
    if bent:
        notes.append(f"{name}: {counted(bent, 'line')} with bends became straight links from end to end.")
    if skipped := len(found["other"]) + (len(found["point"]) if kind == "line" else 0):
        notes.append(f"{name}: ignored {counted(skipped, 'point or polygon', 'points or polygons')}.")
    used = sorted(found[kind] + found["none"], key=lambda entry: entry[0])
    records = [record for _, record in used]
    return records_table(name, records, lambda row: where(used[row][0]), system)


def _parts(geometry: Any, place: str) -> Iterator[Part]:
    if geometry is None:
        yield "none", []
        return
    kind = geometry.get("type") if isinstance(geometry, dict) else None
    if kind not in _TYPES[2:]:
        raise InputError(f"{place}: {quoted(kind)} is not a type of geometry.")
    content = geometry.get("geometries" if kind == "GeometryCollection" else "coordinates")
    if not isinstance(content, list):
        raise InputError(f"{place}: the {kind} has no list of coordinates.")
    check_count(len(content), place, "parts")
    if not content:
        yield "none", []
    elif kind == "GeometryCollection":
        for member in content:
            yield from _parts(member, place)
    elif kind in _LINES + _POINTS:
        for part in content if kind.startswith("Multi") else [content]:
            positions = part if kind in _LINES else [part]
            if not isinstance(positions, list) or len(positions) < 1 + (kind in _LINES):
                raise InputError(f"{place}: a line needs at least two positions.")
            if not all(isinstance(end, list) and len(end) >= 2 for end in (positions[0], positions[-1])):
                raise InputError(f"{place}: a position must be a list of longitude and latitude.")
            yield "line" if kind in _LINES else "point", positions
    else:
        yield "other", []


def _rejoined(parts: list[Part]) -> list[Part]:
    """Join the pieces of a line that was cut at the antimeridian (RFC 7946, section 3.1.9)."""
    whole: list[Part] = []
    for kind, positions in parts:
        before = whole[-1][1] if whole and kind == whole[-1][0] == "line" else None
        if before and _is_cut(before[-1], positions[0]):
            before[-1:] = positions[1:]
        elif before and _is_cut(positions[-1], before[0]):
            before[:1] = positions[:-1]
        else:
            whole.append((kind, list(positions)))
    return whole


def _is_cut(end: list[Any], start: list[Any]) -> bool:
    """Return whether two positions are one point, written once with longitude 180 and once with −180."""
    if not all(isinstance(value, int | float) and abs(value) < 181 for value in end[:2] + start[:2]):
        return False
    return max(abs(abs(end[0]) - 180), abs(end[0] + start[0]), abs(end[1] - start[1])) <= _CUT_TOLERANCE


def _properties(feature: dict[str, Any], suffix: str, is_line: bool) -> dict[str, Any]:
    """Return the plain properties, without those that would compete with the geometry."""
    properties = feature.get("properties")
    record = {"id": feature["id"]} if feature.get("id") is not None else {}
    properties = properties if isinstance(properties, dict) else {}
    wanted = {"id", "name", "node", "weight", "demand", "power_db", None}
    if is_line and {"source", "target"} <= set(map(role_of, properties)):
        wanted |= {"source", "target"}
    for key, value in properties.items():
        if role_of(key) in wanted and not isinstance(value, dict | list):
            record["id" if key.lower() == "id" and value is not None else key] = value
    if suffix:
        record |= {
            key: f"{value}{suffix}"
            for key, value in record.items()
            if role_of(key) in ("id", "name") and value is not None
        }
    return record


def _system(name: str, data: Any, notes: list[str]) -> str:
    """Return the coordinate system: degrees, unless the `crs` of GeoJSON 2008 names another."""
    crs = data.get("crs") if isinstance(data, dict) else None
    properties = crs.get("properties") if isinstance(crs, dict) else None
    if not isinstance(properties, dict):
        return "lonlat"
    system = str(properties.get("name") or f"EPSG:{properties.get('code')}")
    if known := known_system(system):
        return known
    notes.append(f"{name} is in the unknown system {quoted(system)}; its own units are kept.")
    return "ask"
