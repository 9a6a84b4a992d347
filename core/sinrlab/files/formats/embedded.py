"""A scene embedded in an SVG, PDF or PNG, as its share token."""

import re
import struct
import zlib

from sinrlab.errors import InputError
from sinrlab.files import share
from sinrlab.files.loaded import Loaded
from sinrlab.files.source import Source

PNG = b"\x89PNG\r\n\x1a\n"
PDF = b"%PDF-"

_XML = re.compile(r"\s*+<(?:[?!]|(?:\w+:)?(?:svg|html)\b)")
_SVG = re.compile(r"<(?:\w{1,20}:)?svg\b")
_KEYWORD = b"sinrlab-scene"
_PNG_HEAD = len(PNG) + 25  # the signature and the IHDR chunk
_PDF_MARK = b"\n%" + _KEYWORD + b"\n"
_PDF_SCENE = re.compile(rb"(?:%[\w.-]++\n)*+")
_PDF_END = re.compile(rb"startxref\s+(\d{1,12})\s+%%EOF\s*\Z")
_SVG_SCENE = re.compile(rb"<(?:\w{1,20}:)?sinrlab-scene\b[^<>]{0,200}>([^<]*+)")


def embed(figure: bytes, token: str) -> bytes:
    """Return the figure, looking the same, with the token inside. Of several tokens, the latest counts."""
    if not re.fullmatch(r"[\w.-]+", token, re.ASCII):
        raise InputError("Only a share token can be put in a figure.")
    word = token.encode()
    if figure.startswith(PNG):
        chunk = b"tEXt" + _KEYWORD + b"\0" + word
        framed = struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        return figure[:_PNG_HEAD] + framed + figure[_PNG_HEAD:]
    if figure.startswith(PDF):
        # Comments go just before the cross-reference table, so that the offsets in it stay true.
        end = _PDF_END.search(figure, max(0, len(figure) - 100))
        if end and figure.startswith(b"xref", table := int(end[1])):
            lines = _PDF_MARK + b"".join(
                b"%" + word[at : at + 200] + b"\n" for at in range(0, len(word), 200)
            )
            tail = b"startxref\n%d\n%%%%EOF\n" % (table + len(lines) + 1)
            return figure[:table] + lines + b"\n" + figure[table : end.start()] + tail
    elif (close := figure.rfind(b"</svg>")) >= 0:
        element = b' <metadata><sinrlab-scene xmlns="urn:sinrlab">%s</sinrlab-scene></metadata>\n' % word
        return figure[:close] + element + figure[close:]
    raise InputError("A scene can be put only in an SVG, PDF or PNG made by Matplotlib.")


def extract(figure: bytes) -> str | None:
    """Return the token in a figure, if it has one. The picture itself is never decoded."""
    word = None
    if figure.startswith(PNG):
        start = figure.find(b"tEXt" + _KEYWORD + b"\0", _PNG_HEAD)
        if start >= 0:
            size = int.from_bytes(figure[start - 4 : start], "big")
            word = figure[start + 5 + len(_KEYWORD) : start + 4 + size]
    elif figure.startswith(PDF):
        start = figure.rfind(_PDF_MARK)
        if start >= 0 and (lines := _PDF_SCENE.match(figure, start + len(_PDF_MARK))):
            word = lines[0].translate(None, b"%\n")
    else:
        for element in _SVG_SCENE.finditer(figure):
            word = element[1]
    return None if word is None else word.decode("latin-1")


def is_png_or_pdf(source: Source) -> bool:
    return source.data.startswith((PNG, PDF))


def is_svg(source: Source) -> bool:
    return bool(_XML.match(source.text) and _SVG.search(source.text, 0, 5000))


def read(source: Source) -> Loaded:
    name = source.name
    token = extract(source.data if is_png_or_pdf(source) else source.text.encode())
    if token is None:
        raise InputError(
            f"{name}: this figure carries no scene. Only a figure that sinrlab exported with its instance "
            "inside can be reopened; editing or cutting off the file may remove it."
        )
    return share.decode(token, f"The scene in {name}")
