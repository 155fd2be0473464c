"""Naming a function or class without importing it, so that a run loads only what it uses."""

from importlib import import_module
from typing import Any


def look_up(place: str, within: str = "netavail") -> Any:
    """Import what "module:name" names, where the module is inside the package `within`."""
    module, name = place.split(":")
    return getattr(import_module(f"{within}.{module}"), name)
