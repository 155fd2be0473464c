"""Rows streamed to CSV or Parquet, for tables too long to hold in memory."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from netavail.model.errors import InputError
from netavail.runtime.files import AnyPath, check_writable, whole_file

FORMAT_VERSION = 1  # in Parquet's metadata; a CSV file's version is told by its header
_ROWS_A_GROUP = 100_000

Columns = Mapping[str, Any]


@contextmanager
def row_writer(path: AnyPath, types: Mapping[str, str]) -> Iterator[Callable[[Columns], None]]:
    """Yield a function that appends rows. `types` gives each column's pandas type.

    The file appears, whole, when the block ends.
    """
    import pandas as pd

    suffix = check_row_file(path)
    empty = pd.DataFrame({name: pd.Series(dtype=dtype) for name, dtype in types.items()})
    with whole_file(path) as scratch, ExitStack() as stack:
        opener = _parquet if suffix == ".parquet" else _csv
        append = stack.enter_context(opener(scratch, empty))
        yield lambda columns: append(pd.DataFrame(dict(columns))[list(types)].astype(types))


def check_row_file(path: AnyPath) -> str:
    """Refuse a file that cannot be written, and return its suffix."""
    suffix = Path(path).suffix.lower()
    if suffix not in (".csv", ".parquet"):
        raise InputError(f"Cannot write rows to {path}: its name must end in .csv or .parquet.")
    if suffix == ".parquet":
        try:
            import pyarrow  # noqa: F401
        except ImportError:
            raise InputError(
                f"Writing {path} needs PyArrow: install netavail's `parquet` extra, or use .csv."
            ) from None
    check_writable(path)
    return suffix


@contextmanager
def _csv(path: Path, empty: Any) -> Iterator[Callable[[Any], None]]:
    with path.open("w", encoding="utf-8", newline="") as file:
        empty.to_csv(file, index=False, lineterminator="\n")
        yield lambda frame: frame.to_csv(file, index=False, header=False, lineterminator="\n")


@contextmanager
def _parquet(path: Path, empty: Any) -> Iterator[Callable[[Any], None]]:
    import pyarrow as pa
    from pyarrow import parquet

    schema = pa.Schema.from_pandas(empty, preserve_index=False)
    schema = schema.with_metadata({**schema.metadata, "netavail_format": str(FORMAT_VERSION)})
    waiting: list[Any] = []

    def flush() -> None:
        if waiting:
            writer.write_table(pa.concat_tables(waiting))
            waiting.clear()

    def append(frame: Any) -> None:
        waiting.append(pa.Table.from_pandas(frame, schema, preserve_index=False))
        if sum(map(len, waiting)) >= _ROWS_A_GROUP:
            flush()

    with parquet.ParquetWriter(path, schema) as writer:
        yield append
        flush()
