"""Text for a stream that lacks some of our signs, as cp1252 on Windows does."""

import codecs
import sys

# For `errors=`: a plain stand-in for each sign that the encoding lacks, or else its escape.
STAND_IN = "netavail.stand_in"

_STAND_INS = {
    **dict.fromkeys("─−–—", "-"),
    **dict.fromkeys("µμ", "u"),
    "∞": "inf",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "±": "+/-",
    "×": "x",
    "→": "->",
    "↔": "<->",
    "…": "...",
    "’": "'",
}


def printable(text: str) -> str:
    """The text, with stand-ins for whatever standard output cannot encode."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"  # there may be no stream at all
    return text.encode(encoding, STAND_IN).decode(encoding)


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    lacking = error.object[error.start : error.end]
    # An escape, unlike a question mark, keeps two names apart.
    return "".join(_STAND_INS.get(sign, ascii(sign)[1:-1]) for sign in lacking), error.end


codecs.register_error(STAND_IN, _stand_in)
