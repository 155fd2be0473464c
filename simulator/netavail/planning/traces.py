"""The traces of several networks in one file, with a first column that tells them apart."""

import csv
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from netavail.results.rows import check_row_file
from netavail.runtime.files import AnyPath, whole_file

_COLUMN = "network"


@contextmanager
def joined_trace(path: AnyPath, names: list[str]) -> Iterator[dict[str, Path]]:
    """Yield a scratch file for each name. Those that were written are then joined, in order."""
    suffix = check_row_file(path)
    # Beside the trace, since the system's own folder may be too small for one.
    with (
        whole_file(path) as whole,
        TemporaryDirectory(prefix=".", dir=whole.parent) as folder,
    ):
        parts = {name: Path(folder, f"{number}{suffix}") for number, name in enumerate(names)}
        yield parts
        join = _join_parquet if suffix == ".parquet" else _join_csv
        join({name: part for name, part in parts.items() if part.exists()}, whole)


def _join_csv(parts: Mapping[str, Path], whole: Path) -> None:
    with whole.open("w", encoding="utf-8", newline="") as out:
        writer = csv.writer(out, lineterminator="\n")
        for number, (name, part) in enumerate(parts.items()):
            with part.open(encoding="utf-8", newline="") as file:
                rows = csv.reader(file)
                header = next(rows)
                if not number:
                    writer.writerow([_COLUMN, *header])
                writer.writerows([name, *row] for row in rows)


def _join_parquet(parts: Mapping[str, Path], whole: Path) -> None:
    import pyarrow as pa
    from pyarrow import parquet

    column = pa.field(_COLUMN, pa.string())
    schema = parquet.read_schema(next(iter(parts.values()))).insert(0, column)
    with parquet.ParquetWriter(whole, schema) as writer:
        for name, part in parts.items():
            with parquet.ParquetFile(part) as file:
                for group in range(file.num_row_groups):
                    rows = file.read_row_group(group)
                    writer.write_table(rows.add_column(0, column, pa.repeat(name, len(rows))))
