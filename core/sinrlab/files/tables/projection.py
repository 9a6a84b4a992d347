"""Degrees of longitude and latitude as metres on a plane."""

import numpy as np

from sinrlab.errors import InputError
from sinrlab.files.draft import Place
from sinrlab.model.arrays import Bools, Floats

_EARTH_RADIUS = 6_371_000.0


def in_metres(
    degrees: Floats, place: Place, notes: list[str], used: Bools | None = None
) -> tuple[Floats, tuple[float, float] | None]:
    """Azimuthal equidistant projection on WGS 84, about the median point: x is east and y north.

    The last axis holds longitude and latitude, and the first is the row. NaN stays NaN.
    Only the rows that are `used` decide the centre and the warning of distortion. The centre's longitude
    and latitude are returned too.
    """
    from pyproj import Geod

    for axis, what, low, high in ((0, "longitude", -180, 360), (1, "latitude", -90, 90)):
        wrong = np.argwhere((degrees[..., axis] < low) | (degrees[..., axis] > high))
        if len(wrong):
            value = degrees[..., axis][tuple(wrong[0])]
            raise InputError(
                f"{place(int(wrong[0, 0]))}: {value:g} is not a {what}. If the order is wrong or these are "
                'not degrees, set the option coordinates ("lonlat", "latlon", "plane") or columns.'
            )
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
    """The inverse of `in_metres`, about the centre that it gave."""
    from pyproj import Geod

    x, y = metres.reshape(-1, 2).T
    centre = [origin[0]] * len(x), [origin[1]] * len(x)
    lon, lat, _ = Geod(ellps="WGS84").fwd(
        *centre, np.degrees(np.arctan2(x, y)).tolist(), np.hypot(x, y).tolist()
    )
    return np.column_stack([lon, lat]).reshape(metres.shape)
