"""Files as bytes and as text: the one place that opens and decodes them."""

import codecs
import hashlib
import os
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from netavail.formats.renaming import NO_RENAMING, Renaming
from netavail.model.errors import InputError, LimitError
from netavail.model.limits import MAX_FILE_BYTES, MAX_NESTING
from netavail.model.notes import Notes, doubt_spelling

_MARKS = (  # UTF-32 first: its little-endian mark starts with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ARCHIVES = (b"\x1f\x8b", b"BZh91AY", b"\xfd7zXZ", b"PK\x03\x04")
_COLOURS = re.compile(r"\x1b\[[0-9;]{0,40}[mK]")  # in what was saved from a terminal
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding\s*=\s*["']([\w-]{1,40})["']""")


@dataclass(frozen=True)
class Source:
    """A file's bytes, with the user's word on what they cannot show: see `read_network`."""

    path: str
    data: bytes
    encoding: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    traffic_sheet: str | None = None
    renaming: Renaming = NO_RENAMING

    @cached_property
    def name(self) -> str:
        return Path(self.path).name

    @property
    def inputs(self) -> dict[str, str]:
        return {self.path: hashlib.sha256(self.data).hexdigest()}

    @property
    def text(self) -> str:
        """Decoded, with no byte-order mark, and with every line ending in a line feed."""
        return self._decoded[0]

    @property
    def notes(self) -> Notes:
        """A warning, if the code page had to be guessed."""
        return self._decoded[1]

    def at(self, line: int) -> str:
        """The start of a message about a line."""
        return f"{self.name}, line {line}"

    def lines(self) -> list[tuple[int, str]]:
        """The lines that hold more than a `#` comment, trimmed, with their numbers."""
        trimmed = enumerate((line.strip() for line in self.text.split("\n")), start=1)
        return [(number, line) for number, line in trimmed if line and line[0] != "#"]

    @cached_property
    def _decoded(self) -> tuple[str, Notes]:
        text, notes = _decode(self.data, self.encoding, self.name)
        if "\0" in text:
            raise InputError(f"{self.name} is not a text file: it holds zero bytes.")
        text = text.replace("\ufeff", "").rstrip("\x1a")  # joined files have a mark in the middle
        text = _COLOURS.sub("", text)
        return re.sub(r"\r\r\n|\r\n?", "\n", text), notes


def read_text(path: str | os.PathLike[str], encoding: str | None = None) -> str:
    """A file's text. `Source(path, read_bytes(path))` also gives its hash and any warning."""
    return Source(os.fspath(path), read_bytes(path), encoding).text


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """A file's bytes, within the size limit."""
    data = bytearray()
    try:
        with Path(path).open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            while size <= MAX_FILE_BYTES and (block := file.read(2**20)):
                data += block
                size = max(size, len(data))  # a pipe states no size
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot read {os.fspath(path)}: {reason}.") from None
    if size > MAX_FILE_BYTES:
        raise LimitError(f"{path} is larger than the limit of {MAX_FILE_BYTES // 2**20} MiB.")
    return bytes(data)


def check_depth(place: str, depth: int) -> None:
    """Refuse nesting past the limit."""
    if depth > MAX_NESTING:
        raise LimitError(f"{place} is nested more than {MAX_NESTING} deep, which is the limit.")


def _decode(data: bytes, encoding: str | None, name: str) -> tuple[str, Notes]:
    if data.startswith(_ARCHIVES):
        raise InputError(f"{name} is compressed, not text; unpack it first.")
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    if stated := marked or encoding or _unmarked_utf16(data):
        return _decode_as(data, stated, name), Notes()
    try:
        # Tried before a declaration, since editors save as UTF-8 and leave the declaration be.
        return data.decode("utf-8"), Notes()
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    declared = _DECLARED.match(data)
    if declared and not declared[1].lower().startswith(b"utf"):
        return _decode_as(data, declared[1].decode(), name), Notes()
    if re.search("[\u00c0-\u017f]", data.decode("utf-8", "ignore")):
        # Part of it is UTF-8: in one code page, a name would have two spellings.
        return _decode_as(data, "utf-8", name), Notes()
    text = _decode_as(data, "cp1252", name)
    sample = text.split("\n")[line - 1].strip()[:60]
    return text, doubt_spelling(
        f"{name} is not UTF-8, so it is read as Windows-1252, and line {line} as {sample!r}. "
        "If that looks wrong, name the code page, such as `encoding='cp1250'`."
    )


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:200:2].count(0), data[1:200:2].count(0)
    if max(even, odd) <= max(min(len(data), 200) // 8, 4 * min(even, odd)):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _decode_as(data: bytes, encoding: str, name: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{name}, line {line}: the byte 0x{data[error.start]:02x} is not {encoding} text. "
            "Save the file as UTF-8, or name its code page, such as `encoding='cp1250'`."
        ) from None
    except (LookupError, ValueError):
        raise InputError(
            f"{name}: the encoding is {encoding!r}; it must be one such as utf-8 or cp1250."
        ) from None
