"""The library's messages speak of keywords. To a user of the command line they show as flags."""

import re
import shlex

from netavail.measures.registry import OPTIONS

_KEYWORD = re.compile(r"`([a-z_]+)(?:=(True|False|'[^'`]*'|[\d.e+-]+))?`")


def as_flags(text: str) -> str:
    """Turn `t_max='inf'` into --t-max inf, and `directed=False` into --no-directed."""

    def flag(found: re.Match[str]) -> str:
        name, value = found.groups()
        if name not in OPTIONS:
            return found[0]
        dashed = name.replace("_", "-")
        if value in (None, "True", "False"):
            return f"--no-{dashed}" if value == "False" else f"--{dashed}"
        return f"--{dashed} " + shlex.quote(value.strip("'"))

    return _KEYWORD.sub(flag, text)
