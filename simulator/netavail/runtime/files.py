"""Output files, written whole or not at all.

Each is written under a scratch name in its own folder and then renamed. A rename is atomic, so a
crash or a full disk leaves the old file as it was.
"""

import os
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from netavail.model.errors import InputError

AnyPath = str | os.PathLike[str]


@contextmanager
def whole_file(path: AnyPath) -> Iterator[Path]:
    """Yield a scratch path beside `path`, which takes its place only if the block ends well."""
    target = Path(os.path.realpath(path))
    with _explained(path):
        if target.exists() and not target.is_file():
            raise InputError(f"Cannot write {path}: it is a folder or a device, not a file.")
        scratch = _scratch_beside(target)
        try:
            yield scratch
            with scratch.open("rb+") as written:
                os.fsync(written.fileno())
            scratch.replace(target)
        finally:
            with suppress(OSError):
                scratch.unlink(missing_ok=True)


def write_whole(path: AnyPath, content: str | bytes) -> None:
    with whole_file(path) as scratch:
        scratch.write_bytes(content.encode() if isinstance(content, str) else content)


def check_writable(path: AnyPath, inputs: Iterable[AnyPath] = ()) -> None:
    """Refuse, before a run, an output that cannot be written or that would replace an input."""
    target = Path(os.path.realpath(path))
    with _explained(path):
        if target.exists():
            if not target.is_file():
                raise InputError(f"Cannot write {path}: it is a folder or a device, not a file.")
            if any(Path(read).exists() and target.samefile(read) for read in inputs):
                raise InputError(f"{path} is an input of this run; choose another output name.")
            if not os.access(target, os.W_OK):
                raise InputError(f"Cannot write {path}: it is read-only.")
        scratch = _scratch_beside(target)
        try:
            scratch.write_bytes(bytes(4096))  # a full disk still lets an empty file be made
        finally:
            scratch.unlink()


def _scratch_beside(target: Path) -> Path:
    scratch = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.part")
    scratch.touch(exist_ok=False)
    return scratch


@contextmanager
def _explained(path: AnyPath) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError:
        raise InputError(f"Cannot write {path}: its folder does not exist.") from None
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from None
