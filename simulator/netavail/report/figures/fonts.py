"""Names in any script.

Matplotlib's own font has Latin, Greek and Cyrillic, and little more. A text with other letters gets
the installed fonts that have them. A letter that none has is written as its code point, so that two
such names can still be told apart.
"""

from functools import cache

from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.text import Text


def fit_fonts(ax: Axes) -> None:
    """Make every text on the axes one that can be drawn."""
    for axis in (ax.xaxis, ax.yaxis):
        names = [label.get_text() for label in axis.get_ticklabels()] if ax.axison else []
        if names != (spelt := list(map(_spelt, names))):  # a tick's text is set anew at each draw
            axis.set_ticks(axis.get_ticklocs(), spelt)
    for text in ax.findobj(Text):
        if not (words := text.get_text()).isascii():
            others = filter(None, map(_family_with, _foreign(words)))
            text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), *others])))
            text.set_text(_spelt(words))


def _spelt(words: str) -> str:
    lacking = {c for c in _foreign(words) if _family_with(c) is None}
    return "".join(f"<{ord(c):04X}>" if c in lacking else c for c in words)


def _foreign(words: str) -> list[str]:
    if words.isascii():
        return []
    usual = _letters(font_manager.findfont(font_manager.FontProperties()))
    return [c for c in words if not c.isascii() and ord(c) not in usual]


@cache
def _family_with(letter: str) -> str | None:
    for font in font_manager.fontManager.ttflist:
        is_plain = font.style == "normal" and font.weight == 400
        # The font of last resort has a box for every letter.
        if (
            is_plain
            and not font.name.startswith("Last Resort")
            and ord(letter) in _letters(font.fname)
        ):
            return font.name
    return None


@cache
def _letters(path: str) -> frozenset[int]:
    try:
        font = font_manager.get_font(path)
    except (OSError, RuntimeError):  # one that was removed, or that FreeType cannot scale
        return frozenset()
    return frozenset(font.get_charmap() if font.scalable else ())
