"""Bytes to text: byte-order marks, UTF-16 without one, declared encodings and legacy code pages."""

import codecs
import re

from sinrlab.errors import InputError
from sinrlab.files import code_pages
from sinrlab.files.loaded import located
from sinrlab.files.options import ReadOptions

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_UNREAD = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel file. Save it as xlsx or CSV",
    b"\x1f\x8b": "compressed with gzip. Unpack it first",
    b"\xfd7zXZ": "compressed with xz. Unpack it first",
    b"7z\xbc\xaf": "a 7-Zip archive. Unpack it first",
    b"BZh91AY": "compressed with bzip2. Unpack it first",
    b"Rar!\x1a": "a RAR archive. Unpack it first",
    b"\0\0\x27\x0a\0\0": "a shapefile. Export the layer as GeoJSON or KML",
    b"SQLite format 3\0": "an SQLite database or GeoPackage. Export it as CSV or GeoJSON",
    b"PAR1": "a Parquet file. Save the links as CSV",
    b"\x80\x04\x95": "a Python pickle, which is never opened. Save the links as CSV or .npy",
    b"\x80\x05\x95": "a Python pickle, which is never opened. Save the links as CSV or .npy",
}
_DECLARED = re.compile(rb"""\s{0,100}<\?xml[^>]{0,100}encoding\s?=\s?["']([\w.-]{1,40})["']""")
_FENCE = re.compile(r"(\s*+)```\w*+")
_BINARY = re.compile("[\x00-\x08\x0e-\x19]")


def decode(name: str, data: bytes, encoding: str | None, notes: list[str]) -> str:
    """Return the text of a file. A code page that had to be assumed is added to `notes`."""
    for start, what in _UNREAD.items():
        if data.startswith(start):
            raise InputError(f"{name}: this is {what}.")
    if data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in data[:257]:
        raise InputError(f"{name}: this is a tar archive. Unpack it first.")
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    known = marked or encoding or _wide(data) or _declared(name, data)
    try:
        text = data.decode(known or "utf-8")
    except UnicodeDecodeError as error:
        if known:
            raise InputError(_undecodable(name, data, known, error, marked is not None)) from None
        text, how = _legacy(data)
        notes.append(
            f"{name} {how}. If letters in ids look wrong, set the option encoding, "
            "for example to cp1250, cp1251, mac_roman or shift_jis."
        )
    text = text.lstrip("\ufeff").rstrip("\x1a\0")  # DOS and some loggers mark or pad the end
    if len(_BINARY.findall(text, 0, 2000)) * 25 > max(25, len(text[:2000])):
        raise InputError(
            f"{name}: this is not a format that sinrlab reads. It reads tables as text or xlsx, JSON, "
            "GeoJSON, KML, GraphML, GML, .npy, and its own figures."
        )
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(
            f"{name}, line {line}: there is a NUL character. The file is damaged, or is not text."
        )
    if fence := _FENCE.match(text):  # pasted from Markdown
        return fence[1] + text[fence.end() :].rstrip().removesuffix("```")
    return text


def _wide(data: bytes) -> str | None:
    """Return the UTF-16 codec that fits the data, if one does.

    Text that is mostly ASCII has a zero in every other byte of UTF-16.
    """
    even, odd = data[0:2000:2], data[1:2000:2]
    for high, low, codec in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) * 2 > len(high) and low.count(0) * 10 < len(low):
            return codec
    return None


def _declared(name: str, data: bytes) -> str | None:
    """Return the code page that XML declares. Editors re-save a file and leave a stale "UTF-…" behind."""
    found = _DECLARED.match(data)
    if found is None or found[1].lower().startswith(b"utf"):
        return None
    with located(name):
        return ReadOptions(encoding=found[1].decode()).encoding


def _legacy(data: bytes) -> tuple[str, str]:
    """Return the text, and the assumption behind it."""
    start = data[:1_000_000].decode(errors="replace")
    stray = start.count("\ufffd")
    if len(start) - len(start.encode("ascii", "ignore")) > 3 * stray:
        return data.decode(errors="replace"), "was read as UTF-8, with \ufffd for the bytes that are not"
    if guessed := code_pages.guess(data):
        return guessed[0], f"is not UTF-8 and was read as {guessed[1]}"
    try:
        return data.decode("cp1252"), "is not UTF-8 and was read as Windows-1252"
    except UnicodeDecodeError:
        return data.decode("latin-1"), "is not UTF-8 and was read as Latin-1"


def _undecodable(name: str, data: bytes, codec: str, error: UnicodeDecodeError, marked: bool) -> str:
    if error.end >= len(data) and error.reason.startswith(("truncated", "unexpected end", "incomplete")):
        return f"{name}: the last character is incomplete. The file looks cut off."
    line = data.count(b"\n", 0, error.start) + 1
    fix = "Save the file again as UTF-8." if marked else "Set the option encoding to the file's own."
    return f"{name}, line {line}: this is not valid {codec}. {fix}"
