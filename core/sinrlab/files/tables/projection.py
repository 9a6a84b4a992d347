"""Degrees of longitude and latitude as metres on a plane."""

import re

import numpy as np

from sinrlab.errors import InputError
from sinrlab.files.draft import Place
from sinrlab.model.arrays import Bools, Floats

_EARTH_RADIUS = 6_371_000.0


def possible_orders(positions: Floats) -> list[str]:
    """Return those of "lonlat" and "latlon" under which every pair of numbers is a place on the Earth."""
    orders = {"lonlat": positions[..., [0, 1]], "latlon": positions[..., [1, 0]]}
    return [order for order, degrees in orders.items() if not _out_of_range(degrees).any()]


def look_like_degrees(positions: Floats) -> bool:
    """Return whether ``[row, end, axis]`` is more like radio sites in degrees than like a drawing.

    Such sites lie far from (0, 0) for their extent and their spacing, less than a degree from their
    neighbours, and at numbers that are not round. A drawing starts near its origin, or has long links.
    """
    placed = positions[~np.isnan(positions).any(axis=(1, 2))][..., :2]
    if not len(placed) or not possible_orders(placed):
        return False
    points = placed.reshape(-1, 2)
    low, high = points.min(axis=0), points.max(axis=0)
    offset = np.maximum(low, -high)  # from zero to the nearest value on each axis; negative if zero is inside
    if placed.shape[1] == 2:
        spacing = np.median(np.hypot(*(placed[:, 0] - placed[:, 1]).T))
    else:
        spacing = (high - low).max() / np.sqrt(len(points))
    is_far_out = ((offset >= max(3, 30 * spacing)) & (offset >= (high - low) / 2)).any()
    is_round = np.allclose(points * 20, np.round(points * 20), rtol=0, atol=1e-6)  # multiples of 0.05
    return bool(is_far_out and spacing < 1 and not is_round)


def check_degrees(degrees: Floats, place: Place, labelled: bool) -> None:
    """Refuse the first longitude or latitude that is out of range. `labelled`: the header says degrees."""
    wrong = np.argwhere(_out_of_range(degrees))
    if not len(wrong):
        return
    swapped = "latlon" in possible_orders(degrees)
    if labelled:
        fix = " If the labels are swapped, set the option columns." if swapped else ""
    else:
        fix = ' Set the option coordinates to "plane"' + (", or to the other order." if swapped else ".")
    what = ("longitude", "latitude")[wrong[0, -1]]
    raise InputError(f"{place(int(wrong[0, 0]))}: {degrees[tuple(wrong[0])]:g} is not a {what}.{fix}")


def _out_of_range(degrees: Floats) -> Bools:
    return (degrees < (-180, -90)) | (degrees > (360, 90))


def known_system(name: object) -> str | None:
    """Return "lonlat" or a projected system such as "EPSG:3857" for its name in a file, if PROJ knows it.

    Only a number is passed on to PROJ, because a definition of a system can name other files.
    """
    text = str(name).strip().lower()
    if text.endswith(("crs84", ":4326")):
        return "lonlat"
    code = re.search(r"epsg[:/][\d.]*?[:/]?(\d{4,6})\Z", text[-100:])
    if code is None:
        return None
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    number = "3857" if code[1] == "900913" else code[1]  # the old, unofficial number of Web Mercator
    try:
        system = CRS.from_epsg(number)
    except CRSError:
        return None
    if system.is_projected:
        return f"EPSG:{number}"
    return "lonlat" if system.is_geographic else None


def system_in_degrees(positions: Floats, system: str, place: Place) -> Floats:
    """Convert eastings and northings in a `known_system` to longitudes and latitudes on WGS 84."""
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    points = positions.reshape(-1, 2)
    try:
        transformer = Transformer.from_crs(system, "EPSG:4326", always_xy=True)
        degrees = np.column_stack(transformer.transform(points[:, 0].tolist(), points[:, 1].tolist()))
    except ProjError:
        degrees = np.full(points.shape, np.inf)
    degrees[np.isnan(points).any(axis=1)] = np.nan
    degrees = degrees.reshape(positions.shape)
    if len(wrong := np.argwhere(np.isinf(degrees))):
        raise InputError(
            f"{place(int(wrong[0, 0]))}: this position cannot be converted from the system {system}. "
            'To keep the numbers as they are, set the option coordinates to "plane".'
        )
    return degrees


def in_metres(
    degrees: Floats, notes: list[str], used: Bools | None = None
) -> tuple[Floats, tuple[float, float] | None]:
    """Project degrees to metres east (x) and north (y) of the median point (azimuthal equidistant).

    The last axis holds longitude and latitude, and the first is the row. NaN stays NaN.
    Only the rows that are `used` decide the centre and the warning of distortion. The centre's longitude
    and latitude are returned too.
    """
    from pyproj import Geod

    metres = np.full(degrees.shape, np.nan)
    placed = np.asarray(~np.isnan(degrees).any(axis=-1))
    if not placed.any():
        return metres, None
    counted = placed.copy()
    if used is not None and placed[used].any():
        counted[~used] = False
    lon, lat = degrees[counted].T
    east = lon[0] + np.median((lon - lon[0] + 180) % 360 - 180)  # also across the date line
    east, north = round((east + 180) % 360 - 180, 4), round(float(np.median(lat)), 4)
    lon, lat = degrees[placed].T
    centre = [east] * len(lon), [north] * len(lon)
    bearing, _, distance = map(np.array, Geod(ellps="WGS84").inv(*centre, lon.tolist(), lat.tolist()))
    angle = np.radians(bearing)
    metres[placed] = np.column_stack([distance * np.sin(angle), distance * np.cos(angle)])
    notes.append(f"Degrees were projected to metres about latitude {north:g}, longitude {east:g}.")
    farthest = distance[counted[placed]].max()
    stretch = 1 / np.sinc(min(farthest / _EARTH_RADIUS, 3.1) / np.pi) - 1
    if stretch > 0.001:
        notes.append(
            f"Some points lie {farthest / 1000:,.0f} km from that centre, "
            f"where the projection stretches distances by up to {stretch:.1%}."
        )
    return metres, (float(east), north)


def in_degrees(metres: Floats, origin: tuple[float, float]) -> Floats:
    """Convert metres back to degrees, about the centre that `in_metres` gave."""
    from pyproj import Geod

    x, y = metres.reshape(-1, 2).T
    centre = [origin[0]] * len(x), [origin[1]] * len(x)
    lon, lat, _ = Geod(ellps="WGS84").fwd(
        *centre, np.degrees(np.arctan2(x, y)).tolist(), np.hypot(x, y).tolist()
    )
    return np.column_stack([lon, lat]).reshape(metres.shape)
