"""The names that people give their columns, and the role that each one stands for."""

import re
import unicodedata
from functools import lru_cache

from sinrlab.files.options import ReadOptions
from sinrlab.files.source import Vocabulary

_ENDS = {
    "s": "s tx t sender send src source from start begin origin transmitter trans emitter a 1 "
    "sitea site1 nodea node1",
    "r": "r rx receiver recv rcv rec dst dest destination target tgt to end sink b 2 siteb site2 nodeb node2",
}
_AXES = {
    "x": "x easting",
    "y": "y northing",
    "z": "z",
    "lat": "lat latitude",
    "lon": "lon lng long longitude",
}
_WORDS = {
    "id": "id linkid link edgeid edge linkno linkname",
    "name": "name label hop",
    "node": "node nodeid nodename mote moteid site siteid sensor sensorid station stationid vertex point",
    "weight": "weight weights w",
    "demand": "demand demands",
    "power_db": "powerdb powerdbm txpowerdb txpowerdbm",
    "metric": "metric",
    "source": "source from src sender tx transmitter start origin u node1 nodea site1 sitea location1",
    "target": "target to dst dest destination receiver rx end tgt sink v node2 nodeb site2 siteb location2",
}
_FILLER = re.compile("coordinates?|coords?|location|position|pos|loc")
_UNIT = re.compile(
    r"[(\[]\s*([^()\[\]]{1,12}?)\s*[)\]]\Z|[\s_/](m|km|cm|mm|ft|met(?:er|re)s|deg|degrees|dd)\Z"
)


def _roles() -> dict[str, str]:
    roles = {word: role for role, words in _WORDS.items() for word in words.split()}
    for role in ("source", "target"):
        for word in _WORDS[role].split():
            if len(word) > 1:
                roles |= {word + noun: role for noun in ("id", "node", "nodeid", "site", "siteid", "name")}
    for axis, spellings in _AXES.items():
        for spelling in spellings.split():
            roles[spelling] = roles["node" + spelling] = axis
            for label in (spelling + "0", "site0" + spelling, "node0" + spelling):
                roles[label] = "0" + axis
            for end, words in _ENDS.items():
                for word in words.split():
                    roles[spelling + word] = end + axis
                    roles[word + spelling] = end + axis
    return roles | {"tx": "source"}


_ROLES = _roles()


def squeezed(label: str) -> str:
    """Return letters and digits alone, in lower case."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", label[:100]).casefold()))


def unit_of(label: str) -> str:
    """Return 'km' for 'x (km)' or 'x_km'."""
    found = _UNIT.search(label[:100].strip().lower())
    return (found[1] or found[2]) if found else ""


@lru_cache(maxsize=1024)
def _role(label: str) -> str | None:
    for text in (label, _UNIT.sub("", label.strip().lower())):
        word = squeezed(text)
        if role := _ROLES.get(word) or _ROLES.get(_FILLER.sub("", word)):
            return role
    return None


def role_of(label: str) -> str | None:
    """Return the role that a label has when seen alone.

    "0x" is the x of `x0`, which makes `x1` the receiver's.

    >>> [role_of(label) for label in ("Sender X (m)", "tx_x", "x2", "x_location", "from", "colour")]
    ['sx', 'sx', 'rx', 'x', 'source', None]
    """
    return _role(label[:100])


def angle_named_by(label: str) -> str | None:
    """Return "lon" or "lat" if a word of the label says so, as in "far_lon" or "FarLatitude"."""
    words = set(re.findall("[a-z]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", label[:100]).lower()))
    return next((axis for axis in ("lon", "lat") if words & set(_AXES[axis].split())), None)


def with_mapped(vocabulary: Vocabulary, options: ReadOptions) -> Vocabulary:
    """Return a vocabulary that also knows the labels that the user has mapped, so that their row is the
    header.
    """
    mapped = {
        label.casefold(): role
        for role, label in options.mapping.items()
        if isinstance(label, str) and label and not label.isdecimal()
    }
    return lambda label: mapped.get(label.strip().casefold()) or vocabulary(label)
