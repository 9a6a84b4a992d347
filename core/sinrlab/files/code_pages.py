"""A guess at the code page of text that is neither Unicode nor Western."""

import re

_NAMES = {"cp1251": "Windows-1251 (Cyrillic)", "gbk": "GBK (Chinese)", "cp932": "Windows-932 (Japanese)"}
_WESTERN_ALPHABETS = (
    *("äöüßé", "åäöæøéü", "áðéíóúýþæöø", "àâæçéèêëîïôœùûüÿ", "áéíóúñüºª", "áâãàçéêíóôõúºª", "àèéìíòóù"),
    "äöõüšž",
)
_WESTERN_SIGNS = "«»“”‘’„–—…°±²³µ€£¥§©®™•·¿¡×÷½¼¾\u00a0"
_WORD = re.compile(rb"[A-Za-z\x80-\xff]++")
_HALF_WIDTH = re.compile("[\uff61-\uff9f\ue000-\uf8ff]")  # with private use: what other pages give in cp932
_CYRILLIC = re.compile("[\u0400-\u04ff]+")


def guess(data: bytes) -> tuple[str, str] | None:
    """Return the text and the name of its code page, or None if it may well be Western.

    A table has few words, so charset-normalizer is given only those, and only the pages that they could fit.
    """
    words = [word for word in _WORD.findall(data, 0, 1_000_000) if not word.isascii()][:2000]
    if _may_be_western(words):
        return None
    from charset_normalizer import from_bytes

    texts = {page: text for page in _NAMES if (text := _decoded(data, page))}
    if not texts:
        return None
    sample = b" ".join(words)
    scores = {}
    for page in texts:
        match = from_bytes(sample, cp_isolation=[page], threshold=1.0).best()
        scores[page] = (_oddness(texts[page][:100_000], page), match.chaos if match else 1.0)
    page = min(scores, key=scores.__getitem__)
    return (texts[page], _NAMES[page]) if scores[page][0] < 0.5 else None


def _may_be_western(words: list[bytes]) -> bool:
    """Return whether the words could be in a Western code page.

    Western words are mostly ASCII, and their other letters come from one language. One word is too few.
    """
    high = [sum(byte > 127 for byte in word) for word in words]
    if (
        max(high, default=0) < 3
        or sum(count > 1 for count in high) < 2
        or 2 * sum(high) < sum(map(len, words))
    ):
        return True
    text = b"".join(words).decode("cp1252", errors="replace").lower()
    letters = {letter for letter in text if not letter.isascii() and letter not in _WESTERN_SIGNS}
    return any(letters <= set(alphabet) for alphabet in _WESTERN_ALPHABETS)


def _decoded(data: bytes, page: str) -> str | None:
    try:
        return data.decode(page)
    except UnicodeDecodeError:
        return None


def _oddness(text: str, page: str) -> float:
    """Return the share of the characters past ASCII that people seldom write, to one decimal."""
    wide = [letter for letter in text if not letter.isascii()]
    if page == "cp1251":
        usual = sum(
            len(word)
            for word in _CYRILLIC.findall(text)
            if word.islower() or word.istitle() or word.isupper()
        )
    elif page == "gbk":  # GB 2312 puts punctuation and the common characters first
        usual = sum(b"\xa1" <= letter.encode("gb2312", "ignore") < b"\xd8" for letter in wide)
    else:
        usual = len(wide) - len(_HALF_WIDTH.findall(text))
    return round(1 - usual / max(1, len(wide)), 1)
