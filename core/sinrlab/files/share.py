"""A whole scene as one URL-safe word: the version, a dot, and base64 of a zlib stream.

The stream holds a JSON head, a zero byte, and columns of 8-byte numbers. The layout is in docs/formats.md.
"""

import base64
import re
import zlib
from typing import Any

import numpy as np

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.files import spelling, strict_json
from sinrlab.files.draft import Draft, check_count
from sinrlab.files.formats import native
from sinrlab.files.loaded import Loaded, located
from sinrlab.files.saved_gains import finite_table, gains_head, read_gains
from sinrlab.files.saved_view import view_entries
from sinrlab.model import dyadic
from sinrlab.model.arrays import Floats
from sinrlab.model.instance import Instance
from sinrlab.solving.registry import portable, usual_settings

_TOKEN = re.compile(r"([0-9]{1,6})(?:\.([A-Za-z0-9_-]*+)=*)?")
_MAX_DECIMALS = 8
_DAMAGED = "it is damaged. Ask for it again, or for the file."
_TOO_WORDY = f"its ids and view are past the limit of {limits.SHARED_TEXT_BYTES:,} bytes."
_CUT_OFF = "it is cut off. Copy the whole of it, or ask for the file."


def encode(instance: Instance, view: dict[str, Any] | None = None) -> str:
    """Return the token of a scene. The same scene gives the same token.

    >>> links = Instance([(0, 0)], [(3, 4.5)])
    >>> decode(encode(links, {"zoom": 2})) == Loaded(links, {"zoom": 2})
    True
    """
    metric, count = instance.metric, len(instance)
    usual = vars(usual_settings(instance))
    head: dict[str, Any] = {
        "title": instance.title,
        "note": instance.note,
        "origin": instance.origin,
        "settings": {
            key: value for key, value in vars(portable(instance.settings)).items() if value != usual[key]
        },
        **view_entries(view),
        "metric": None if metric.name == "euclidean" else metric.name,
        "ids": None if instance.ids == tuple(map(str, range(count))) else instance.ids,
        **(instance.name_columns() if instance.end_names else {}),
        "root": instance.root,
    }
    columns = [instance.weights, instance.demands.astype(float)]
    ends = np.stack([instance.senders, instance.receivers], axis=1).ravel()
    if instance.is_exact:
        head["exact"] = list(map(spelling.coordinate, ends))
    else:
        columns.append(ends)
    if metric.table is not None:
        head["metric"] = {"dimension": metric.dimension, "packing": metric.packing, "nodes": metric.nodes}
        columns.append(metric.table.ravel())
    if instance.gains is not None:
        gains = instance.gains.compact()
        head["gains"] = gains_head(gains) | {"side": len(gains.db)}
        columns.append(finite_table(gains).ravel())
    if instance.power_db is not None:
        head["powers"] = True
        columns.append(instance.power_db)
    decimals, blocks = zip(*map(_packed, columns), strict=True)
    head = {key: value for key, value in head.items() if value} | {"count": count, "decimals": decimals}
    text = strict_json.dumps(head, compact=True).encode()
    if len(text) > limits.SHARED_TEXT_BYTES:
        raise InputError(f"This scene cannot be put in a link: {_TOO_WORDY}")
    payload = b"".join([text, b"\0", *blocks])
    stream = zlib.compress(payload, 9 if len(payload) < 20_000 else 1)
    return f"{native.version_of(instance, view)}.{base64.urlsafe_b64encode(stream).decode().rstrip('=')}"


def decode(token: str, name: str = "The share link") -> Loaded:
    """Return the scene of a token. `name` is for messages."""
    with located(name):
        stream = _stream(token)
        text, size = _measured(stream)
    head = strict_json.parse(text.decode(errors="replace"), name)
    try:
        loaded = _draft(head, stream, len(text) + 1, size, name).finish()
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, IndexError, AttributeError, OverflowError):
        raise InputError(f"{name}: {_DAMAGED}") from None
    with located(name):
        return native.with_scene(loaded, head)


def unpacks_to_more_than(token: str, max_bytes: int) -> bool:
    """Return whether the token holds more than `max_bytes`, without unpacking more than that.

    A damaged token gives False, so that `decode` can say what is wrong with it.
    """
    try:
        return len(zlib.decompressobj().decompress(_stream(token), max_bytes + 1)) > max_bytes
    except (InputError, zlib.error):
        return False


def _packed(values: Floats) -> tuple[int | None, bytes]:
    """Return the number of decimals and the bytes of a column.

    To help zlib, short decimals become integers, and the bytes are grouped by their place in a word.
    """
    values = values + 0.0
    words, found = values.astype("<f8").view("<u8"), None
    if np.abs(values).max(initial=0) < 1e10:
        for decimals in range(_MAX_DECIMALS + 1):
            whole = np.rint(values * 10**decimals).astype(np.int64)
            if np.array_equal(whole / 10**decimals, values):
                words, found = ((whole << 1) ^ (whole >> 63)).astype("<u8"), decimals
                break
    return found, words.view(np.uint8).reshape(-1, 8).T.tobytes()


def _unpacked(block: bytes, decimals: int | None) -> Floats:
    words = np.frombuffer(block, np.uint8).reshape(8, -1).T.copy().view("<u8").ravel()
    if decimals is None:
        if (words >> 52 & 0x7FF == 0x7FF).any():
            raise ValueError("not finite")
        return words.view("<f8").astype(float)
    if decimals not in range(_MAX_DECIMALS + 1):
        raise ValueError("decimals")
    return ((words >> 1).astype(np.int64) ^ -(words & 1).astype(np.int64)) / 10**decimals


def _stream(token: str) -> bytes:
    if len(token) > limits.FILE_BYTES:
        raise InputError(f"it is longer than the limit of {limits.FILE_BYTES:,} characters.")
    token = "".join(token.split(maxsplit=100_000))  # mail wraps long lines
    if version := re.match(r"([0-9]{1,6})\.", token):
        native.check_version(int(version[1]), native.VERSION)
    if token.endswith(("…", "...")):
        raise InputError(_CUT_OFF)
    parts = _TOKEN.fullmatch(token)
    if parts is None:
        raise InputError(_DAMAGED if token else _CUT_OFF)
    text = parts[2] or ""
    text = text[:-1] if len(text) % 4 == 1 else text
    return base64.urlsafe_b64decode(text + "=" * (-len(text) % 4))


def _measured(stream: bytes) -> tuple[bytearray, int]:
    """Return the head and the unpacked size.

    The numbers are not kept, so a stream past a limit costs no memory.
    """
    inflater, head, size = zlib.decompressobj(), bytearray(), 0
    try:
        for at in range(0, len(stream), 1024):
            piece = inflater.decompress(stream[at : at + 1024])
            if len(head) == size:
                head += piece.partition(b"\0")[0]
            size += len(piece)
            if len(head) > limits.SHARED_TEXT_BYTES:
                raise InputError(_TOO_WORDY)
            if size > limits.DECOMPRESSED_BYTES:
                raise InputError(f"it unpacks to more than the limit of {limits.DECOMPRESSED_BYTES:,} bytes.")
            if inflater.eof:
                return head, size
    except zlib.error:
        raise InputError(_DAMAGED) from None
    raise InputError(_CUT_OFF)


def _draft(head: dict[str, Any], stream: bytes, start: int, total: int, name: str) -> Draft:
    """Return the links of a token. The numbers lie from `start` to `total` in the unpacked stream."""
    count, entry, exact, ids = head["count"], head.get("metric"), head.get("exact"), head.get("ids")
    if type(count) is not int or count < 0:
        raise ValueError("count")
    check_count(count, name)
    nodes = len(entry["nodes"]) if isinstance(entry, dict) else None
    with located(name):
        axes = native.read_metric(entry).axes if nodes is None else 1
        sizes = [count, count, 2 * count * axes] if exact is None else [count, count]
        sizes += [] if nodes is None else [nodes**2]
        side = head["gains"]["side"] if "gains" in head else None
        sizes += [] if side is None else [side**2]
        sizes += [count] if head.get("powers") else []
        if 8 * sum(sizes) != total - start or (nodes or 0) > limits.TABLE_NODES:
            raise ValueError("size")
        body = zlib.decompress(stream, bufsize=total + 1)
        columns, at = [], start
        for size, decimals in zip(sizes, head["decimals"], strict=True):
            columns.append(_unpacked(body[at : at + 8 * size], decimals))
            at += 8 * size
        power_db = columns.pop() if head.get("powers") else None
        gains = None if side is None else read_gains(head["gains"], columns.pop().reshape(side, side))
        if isinstance(entry, dict):
            entry = entry | {"distances": columns[-1].reshape(nodes or 0, nodes or 0)}
            if not np.isin(columns[2], np.arange(nodes or 0)).all():
                raise ValueError("nodes")
        metric = native.read_metric(entry)
        if exact is not None and (metric.name != "line" or len(exact) > 2 * limits.EXACT_LINKS):
            raise ValueError("exact")
        ends = columns[2] if exact is None else np.array(list(map(dyadic.exact, exact)), dtype=object)
    if ids is not None and not (type(ids) is list and len(ids) == count and set(map(type, ids)) <= {str}):
        raise ValueError("ids")
    ends = ends.reshape(count, 2, axes)
    names = list(zip(head["from"], head["to"], strict=True)) if "from" in head else None
    if names is not None and (
        len(names) != count or any(type(a) is not str or type(b) is not str for a, b in names)
    ):
        raise ValueError("names")
    own: dict[str, Any] = {"power_db": power_db, "end_names": names}
    draft = Draft(name, ends, lambda row: f"{name}, link {row}", metric, ids, columns[0], columns[1], **own)
    return native.with_gains(draft, gains)
