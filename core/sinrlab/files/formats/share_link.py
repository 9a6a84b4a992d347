"""A share link in place of a file. The scene is in the link itself, so nothing is fetched."""

import re

from sinrlab.errors import InputError
from sinrlab.files import share
from sinrlab.files.loaded import Loaded
from sinrlab.files.source import Source

# A path that is made from an address keeps one slash of two.
_ADDRESS = re.compile(r"""\s*+(?:\[InternetShortcut\]\s++URL=)?[<"']?https?:[/\\]\S++\s*+\Z""", re.IGNORECASE)
_SCENE = re.compile(
    r"""\s*+(?:\[InternetShortcut\]\s++URL=)?[<"']?
    (?: [^\s\#]++ \# (?:[^\s&]*+&)*? scene=  # an address
      | (?:\#scene=)? (?=\d{1,6}\.e[AJN][\w-]{9})  # or a token: the version, and how zlib starts
    )""",
    re.VERBOSE,
)


def is_link(text: str) -> bool:
    """Return whether the text is an address, or a share link's token alone."""
    return bool(_SCENE.match(text) or (_ADDRESS.match(text) and "," not in text))


def recognises(source: Source) -> bool:
    return is_link(source.text)


def read(source: Source) -> Loaded:
    name = "The link" if is_link(source.name) else source.name
    start = _SCENE.match(source.text)
    if start is None:
        raise InputError(
            f"{name}: this address has no #scene= in it, and sinrlab fetches nothing. "
            "Download the file and open that, or copy the whole link from Share."
        )
    return share.decode(source.text[start.end() :].partition("&")[0].strip().rstrip(">\"'"), name)
