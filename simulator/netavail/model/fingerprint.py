"""A hash of a scenario, by which a checkpoint knows it again."""

import hashlib
from collections.abc import Collection, Iterator, Mapping
from dataclasses import fields, is_dataclass

import numpy as np

from netavail.model.errors import InputError


def fingerprint(value: object, ignored: Mapping[type, Collection[str]]) -> str:
    """The SHA-256 of nested records, without the `ignored` fields of each class."""
    digest = hashlib.sha256()
    for piece in _pieces(value, ignored):
        digest.update(piece)
    return digest.hexdigest()


def _pieces(value: object, ignored: Mapping[type, Collection[str]]) -> Iterator[bytes]:
    if is_dataclass(value):
        for part in fields(value):
            member = getattr(value, part.name)
            # Defaults are left out, so that a release that adds an option keeps old fingerprints.
            kind = str if isinstance(part.default, str) else type(part.default)
            is_default = type(member) in (kind, type(part.default)) and member == part.default
            if part.name not in ignored.get(type(value), ()) and not is_default:
                yield f"{part.name}=".encode()
                yield from _pieces(member, ignored)
    elif isinstance(value, np.ndarray):
        yield value.tobytes()
    elif isinstance(value, Mapping):
        yield from _pieces(tuple(value.items()), ignored)
    elif isinstance(value, tuple | list):
        yield b"("
        for member in value:
            yield from _pieces(member, ignored)
        yield b")"
    else:
        yield f"{value!r},".encode(errors="backslashreplace")


class NoFingerprint(str):
    """Stands in where a scenario holds the user's own code. Only a checkpoint asks to spell it."""

    __slots__ = ()

    def __repr__(self) -> str:
        raise InputError(
            "A checkpoint cannot tell whether your own routing function has changed, so it does "
            "not go with one. Run without `checkpoint`."
        )

    def __format__(self, spec: str) -> str:
        return repr(self)
