"""What .npz and .mat files share: several named arrays, which may be compressed."""

from collections.abc import Mapping

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.files.loaded import Ambiguous
from sinrlab.files.source import Source
from sinrlab.files.tables.arrays import Shape, suits_coordinates, suits_gains
from sinrlab.formatting import listed, quoted


def chosen_variable(source: Source, shapes: Mapping[str, Shape]) -> str:
    """Return the array that the user names, or else the only one whose shape fits."""
    name, wanted = source.name, source.options.variable
    if wanted in shapes:
        return str(wanted)
    fitting = [
        key
        for key, shape in shapes.items()
        if (suits_gains(shape) or suits_coordinates(shape)) and shape[1] > 1
    ]
    if wanted is None and 1 in (len(fitting), len(shapes)):
        key = next(iter(fitting or shapes))
        if others := [quoted(other) for other in shapes if other != key]:
            source.notes.append(f"{name}: read the variable {quoted(key)}, and ignored {listed(others)}.")
        return key
    if not fitting:
        held = listed([f"{quoted(key)} of shape {str(shape)[:40]}" for key, shape in shapes.items()])
        raise InputError(f"{name} has no square array of gains, and no (n, 4) of coordinates. It has {held}.")
    cause = "holds several arrays" if wanted is None else f"has no array of numbers named {quoted(wanted)}"
    meanings = {key: f"shape {shapes[key]}." for key in fitting[:20]}
    raise Ambiguous(f"{name} {cause}. Set the option variable.", "variable", fitting, meanings=meanings)


def check_unpacked(source: Source, size: int) -> None:
    """Refuse an array that unpacks to too much.

    A small file may not claim much memory. Measured or random gains hardly compress.
    """
    most = max(
        limits.DECOMPRESSED_BYTES, min(limits.ARRAY_PACKING * len(source.data), limits.ARRAY_FILE_BYTES)
    )
    if size > most:
        raise InputError(
            f"{source.name}: it unpacks to more than the limit of {most:,} bytes. "
            f"Saved without compression, an array may have {limits.ARRAY_FILE_BYTES:,}."
        )


def check_variable_count(name: str, count: int) -> None:
    if count > limits.ARRAYS:
        raise InputError(f"{name}: there are more arrays than the limit of {limits.ARRAYS:,}.")
