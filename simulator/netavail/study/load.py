"""Reading a saved result."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from netavail.formats.text import read_text
from netavail.measures.registry import MEASURES
from netavail.model.errors import InputError
from netavail.model.lookup import look_up
from netavail.results.encoding import decode
from netavail.results.result import FORMAT_VERSION, Result
from netavail.runtime.files import AnyPath


def load_result(path: AnyPath) -> Result:
    """Open a saved result.

    Parameters
    ----------
    path : str or path
        What `Result.save`, `--json` or `--output FILE.json` wrote, in this release or an earlier.

    Returns
    -------
    Result
        Of the class that was saved, and equal to it. It has no `scenario`.

    Examples
    --------
    >>> import netavail
    >>> import pathlib, tempfile
    >>> result = netavail.reliability(netavail.Scenario(netavail.read_network("cycle:4")))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     result.save(file := pathlib.Path(folder, "result.json"))
    ...     netavail.load_result(file) == result
    True
    """
    name, text = Path(path).name, read_text(path)
    try:
        plain = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is not JSON, so it is not a saved result: {error}.") from None
    version = plain.get("format_version") if isinstance(plain, dict) else None
    if not isinstance(version, int):
        raise InputError(f"{name} is not a result that netavail saved: it has no format_version.")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{name} was saved by netavail {plain.get('version')}; upgrade to open it."
        )
    try:
        result: Result = decode(plain, Result, _class_of)
    except KeyError as error:
        raise InputError(f"{name} is damaged: it lacks, or does not know, {error}.") from None
    except (TypeError, ValueError, AttributeError, OverflowError, RecursionError) as error:
        raise InputError(f"{name} is damaged: {error}.") from None
    return result


def _class_of(plain: Mapping[str, Any]) -> type:
    found: type = look_up(MEASURES[plain["measure"]].result)
    return found
