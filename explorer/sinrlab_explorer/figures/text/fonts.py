"""The faces of a figure on paper, and system fonts for the letters that they lack."""

import warnings
from collections.abc import Iterable
from functools import cache

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

from sinrlab.formatting import listed
from sinrlab_explorer.figures.text.lettering import printable

# Both come with Matplotlib. STIX was drawn to go with Times, which most journals set their text in.
FAMILIES = {"sans": "DejaVu Sans", "serif": "STIXGeneral"}
MATH_FONTS = {"sans": "dejavusans", "serif": "stix"}


def families_for(face: str, texts: Iterable[str]) -> tuple[list[str], list[str]]:
    """The families to try in turn for these texts, and the letters that no installed font has."""
    families, missing = [FAMILIES[face]], []
    for letter in sorted({letter for text in texts for letter in printable(text) if letter > "~"}):
        family = next(
            (name for name in (*families, *_installed(face)) if _font(name).get_char_index(ord(letter))), None
        )
        if family is None:
            missing.append(letter)
        elif family not in families:
            families.append(family)
    return families, missing


def is_truetype(family: str) -> bool:
    """Others, such as Noto CJK, have PostScript outlines, and their `maxp` table is of version 0.5."""
    table = _font(family).get_sfnt_table("maxp")
    return table is not None and table["version"][0] == 1


@cache
def _font(family: str) -> FT2Font:
    return font_manager.get_font(font_manager.findfont(font_manager.FontProperties(family=[family])))


@cache
def _installed(face: str) -> list[str]:
    """Our own faces first, then those most like this one.

    Matplotlib's other fonts are for mathematics, and give the wrong signs.
    """
    import matplotlib

    fonts = [
        font for font in font_manager.fontManager.ttflist if font.weight == 400 and "DejaVu" not in font.name
    ]
    system = {font.name for font in fonts if not font.fname.startswith(matplotlib.get_data_path())}
    return [*FAMILIES.values(), *sorted(system, key=lambda name: (face not in name.lower(), name))]


def warn_of_missing_letters(face: str, texts: Iterable[str]) -> None:
    """Warn if the texts have letters that no installed font can draw."""
    if missing := families_for(face, texts)[1]:
        named = [f"{letter} (U+{ord(letter):04X})" for letter in missing]
        warnings.warn(f"No installed font has these letters: {listed(named, 20)}.", stacklevel=3)
