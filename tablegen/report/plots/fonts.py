"""Find a font for the characters that Matplotlib's own lacks, such as Chinese."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from matplotlib import font_manager
from matplotlib.text import Text

_MOST_NAMED = 8


@cache
def _characters(path: str) -> frozenset[str]:
    try:
        return frozenset(map(chr, font_manager.get_font(path).get_charmap()))
    except (OSError, RuntimeError):  # Matplotlib's list of fonts may be stale.
        return frozenset()


def _installed() -> list[tuple[str, str]]:
    """Upright fonts as (family, file). TrueType comes first, since every format can embed it."""
    fonts = [
        font
        for font in font_manager.fontManager.ttflist
        # Last Resort has a box for every character.
        if font.style == "normal" and not font.name.startswith("Last Resort")
    ]
    fonts.sort(
        key=lambda f: (
            f.fname[-4:].lower() != ".ttf",
            "Sans" not in f.name,
            " SC" not in f.name,
            f.name,
        )
    )
    return [(font.name, font.fname) for font in fonts]


def _lacking(text: Text) -> set[str]:
    wanted = {c for c in text.get_text() if not c.isascii()}
    properties = text.get_fontproperties().copy()
    for family in text.get_fontfamily() if wanted else ():
        properties.set_family(family)
        wanted -= _characters(font_manager.findfont(properties))
    return wanted


@contextmanager
def missing_glyphs_ignored() -> Iterator[None]:
    """Matplotlib warns of each character; `use_fallback_fonts` says it once."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        yield


def use_fallback_fonts(artist: Any, quietly: bool = False) -> None:
    """Give every text within `artist` the fonts that it needs, or warn that there are none."""
    lacking = {text: missing for text in artist.findobj(Text) if (missing := _lacking(text))}
    wanted, families = set().union(*lacking.values()), []
    fonts = _installed() if wanted else []
    while wanted and fonts:
        family, path = max(fonts, key=lambda font: len(wanted & _characters(font[1])))
        if not wanted & _characters(path):
            break
        families.append(family)
        wanted -= _characters(path)
    for text in lacking:
        text.set_fontfamily([*text.get_fontfamily(), *families])
    if wanted and not quietly:
        warnings.warn(
            f"no font that Matplotlib knows has {' '.join(sorted(wanted)[:_MOST_NAMED])}, so the "
            "figure shows boxes; install one, such as Noto Sans CJK, and clear Matplotlib's cache",
            stacklevel=4,
        )
