"""netavail: how long a network works correctly, why it stops, and what to change.

What `__all__` lists is public and stays compatible. The names are listed once, in `__init__.pyi`,
where editors read them too. Each is imported when it is first used, so that `netavail --help` does
not wait for NumPy.
"""

import re
from pathlib import Path

from netavail.model.lookup import look_up as _look_up
from netavail.version import __version__ as __version__

_STUB = Path(__file__).with_suffix(".pyi").read_text(encoding="utf-8")
_EXPORT = r"^from netavail\.([\w.]+) import \(?\s*([A-Za-z]\w*) as"
_PLACES = {name: f"{module}:{name}" for module, name in re.findall(_EXPORT, _STUB, re.MULTILINE)}

__all__ = sorted(_PLACES)


def __getattr__(name: str) -> object:
    if name not in _PLACES:
        raise AttributeError(f"module 'netavail' has no attribute {name!r}")
    return _look_up(_PLACES[name])


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
