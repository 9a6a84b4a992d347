"""A result on the map, as GeoJSON or KML: a line for each link, with its slot, power and SINR."""

import html
import math
import re
from typing import Any

import numpy as np

from sinrlab.errors import InputError
from sinrlab.files import spelling
from sinrlab.files.strict_json import dumps
from sinrlab.files.tables.projection import in_degrees
from sinrlab.model.instance import Instance
from sinrlab.solving.result import Result

# Okabe and Ito's colours, in KML's order: opacity, blue, green, red.
_COLOURS = ("ff009fe6", "ffe9b456", "ff739e00", "ff42e4f0", "ffb27200", "ff005ed5", "ffa779cc")
_NO_SLOT = "ff999999"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_FARTHEST = 20_000_000  # metres from the origin: half way round the Earth

Line = list[list[float]]


def origin_of(instance: Instance) -> tuple[float, float]:
    """Return where the links are on the Earth, or refuse links that did not come in degrees."""
    if instance.origin is None:
        raise InputError(
            "These links did not come in degrees of latitude and longitude, so they have no place on a map. "
            "Save the schedule as CSV or JSON."
        )
    return instance.origin


def to_geojson(result: Result) -> str:
    features = [
        dumps({"type": "Feature", "properties": properties, "geometry": _geometry(line)})
        for line, properties in _links(result)
    ]
    return '{"type": "FeatureCollection", "features": [\n' + ",\n".join(features) + "\n]}\n"


def to_kml(result: Result) -> str:
    """Return KML with a folder for each slot, so that Google Earth can show the slots one by one."""
    folders: dict[int, list[str]] = {}
    for line, properties in _links(result):
        name = _escaped(properties.pop("id"))
        data = "".join(
            f'<Data name="{key}"><value>{_escaped(value if isinstance(value, str) else dumps(value))}'
            "</value></Data>"
            for key, value in properties.items()
            if value is not None
        )
        slot = properties["slot"] or 0
        ends = " ".join(f"{longitude:.9f},{latitude:.9f}" for longitude, latitude in line)
        folders.setdefault(slot, []).append(
            f"<Placemark><name>{name}</name><styleUrl>#slot{slot}</styleUrl><ExtendedData>{data}</ExtendedData>"
            f"<LineString><tessellate>1</tessellate><coordinates>{ends}</coordinates></LineString></Placemark>"
        )
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<kml xmlns="http://www.opengis.net/kml/2.2"><Document>',
        f"<name>{_escaped(result.instance.title or 'Schedule')}</name>",
    ]
    for slot in sorted(folders):
        colour = _COLOURS[(slot - 1) % len(_COLOURS)] if slot else _NO_SLOT
        lines.append(
            f'<Style id="slot{slot}"><LineStyle><color>{colour}</color><width>3</width></LineStyle></Style>'
        )
    for slot in sorted(folders):
        lines += [
            f"<Folder><name>{f'Slot {slot}' if slot else 'No slot'}</name>",
            *folders[slot],
            "</Folder>",
        ]
    return "\n".join([*lines, "</Document></kml>", ""])


def _links(result: Result) -> list[tuple[Line, dict[str, Any]]]:
    """Return the ends and properties of each link. One with several slots shows that of its lowest SINR."""
    instance = result.instance
    origin = origin_of(instance)
    metres = np.stack([instance.senders, instance.receivers], axis=1)[..., :2]
    if (far := (np.hypot(metres[..., 0], metres[..., 1]) > _FARTHEST).any(axis=1)).any():
        raise InputError(f"Link {instance.ids[int(far.argmax())]} lies too far out to be on the Earth.")
    served: dict[str, list[tuple[float, int | str, float, bool]]] = {link: [] for link in instance.ids}
    for link, slot, power, sinr, passing in result.records():
        served[link].append((sinr, slot, power, passing))
    links, names = [], instance.name_columns()
    for row, line in enumerate(in_degrees(metres, origin).round(9).tolist()):
        turns = served[instance.ids[row]]
        # Tuples compare by their first item, so this is the slot with the lowest SINR.
        sinr_db, number, power_db, feasible = min(turns, default=(math.nan, None, math.nan, None))
        properties = {
            "id": instance.ids[row],
            "slot": number,
            "power_db": power_db if math.isfinite(power_db) else None,
            "sinr_db": sinr_db if math.isfinite(sinr_db) else None,
            "feasible": feasible,
            "slots": " ".join(str(turn[1]) for turn in turns),
            "weight": spelling.number(float(instance.weights[row])),
            "demand": int(instance.demands[row]),
        }
        links.append((line, properties | {column: values[row] for column, values in names.items()}))
    return links


def _geometry(line: Line) -> dict[str, Any]:
    """Return the GeoJSON geometry of a link.

    A line across the antimeridian is cut there (RFC 7946, section 3.1.9).
    """
    (start, start_latitude), (end, end_latitude) = line
    if abs(end - start) <= 180 or abs(end - start) == 360:
        return {"type": "LineString", "coordinates": line}
    edge = math.copysign(180, start)
    latitude = start_latitude + (end_latitude - start_latitude) * (edge - start) / (end + 2 * edge - start)
    return {
        "type": "MultiLineString",
        "coordinates": [[line[0], [edge, latitude]], [[-edge, latitude], line[1]]],
    }


def _escaped(text: str) -> str:
    if _NOT_XML.search(text):
        raise InputError(f"KML cannot hold the control character in {text!r}. Use GeoJSON instead.")
    return html.escape(text)
