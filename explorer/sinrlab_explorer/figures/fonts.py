"""The faces of a figure on paper, and system fonts for the letters that they lack."""

from collections.abc import Iterable
from functools import cache

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

# Both come with Matplotlib. STIX was drawn to go with Times, which most journals set their text in.
FAMILIES = {"sans": "DejaVu Sans", "serif": "STIXGeneral"}
MATH_FONTS = {"sans": "dejavusans", "serif": "stix"}


def families_for(face: str, texts: Iterable[str]) -> tuple[list[str], list[str]]:
    """The families to try in turn for these texts, and the letters that no installed font has."""
    families, missing = [FAMILIES[face]], []
    for letter in sorted(
        {letter for text in texts for letter in text if letter > "~" and letter.isprintable()}
    ):
        family = next(
            (name for name in (*families, *_installed()) if _font(name).get_char_index(ord(letter))), None
        )
        if family is None:
            missing.append(letter)
        elif family not in families:
            families.append(family)
    return families, missing


@cache
def _font(family: str) -> FT2Font:
    return font_manager.get_font(font_manager.findfont(font_manager.FontProperties(family=[family])))


@cache
def _installed() -> list[str]:
    """Our own faces first. Matplotlib's other fonts are for mathematics, and give the wrong signs."""
    import matplotlib

    fonts = font_manager.fontManager.ttflist
    system = {font.name for font in fonts if not font.fname.startswith(matplotlib.get_data_path())}
    return [*FAMILIES.values(), *sorted(system)]
