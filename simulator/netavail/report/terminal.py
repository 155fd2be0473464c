"""A result as text for a terminal."""

import io

from rich import box
from rich.console import Console
from rich.table import Table as Grid
from rich.text import Text

from netavail.results.result import Result
from netavail.results.table import Table, cell_text


def show(result: Result, console: Console) -> None:
    """Print the answer, tables, assumptions and requirements. The caller places warnings."""
    for name, part in result.sections():
        if name:
            console.print(plain(f"== {name} ==", "bold reverse"))
        _show_part(part, console)
        if name:
            console.print()
    if result.requirements:
        console.print()
    for each in result.requirements:
        console.print(plain(str(each), "" if each.status == "met" else "bold"), soft_wrap=True)


def _show_part(result: Result, console: Console) -> None:
    console.print(plain(result.summary(), "bold"), soft_wrap=True)
    for table in result.tables():
        if table.preview and table.rows:
            _show_table(table, console)
    console.print()
    grid = Grid.grid(padding=(0, 2))
    grid.add_column(style="dim", no_wrap=True)
    grid.add_column(overflow="fold")
    for name, text in result.how():
        grid.add_row(plain(name), Text("\n").join(map(plain, text.split("\n"))))
    console.print(plain("Method and assumptions", "italic"))
    console.print(grid)


def as_text(result: Result, *, with_warnings: bool = True) -> str:
    """For a file or a pipe, where lines may be long."""
    buffer = io.StringIO()
    show(result, Console(file=buffer, width=200, color_system=None, force_jupyter=False))
    warnings = [f"Warning: {text}" for text in result.warnings if with_warnings]
    return "\n".join(line.rstrip() for line in [*buffer.getvalue().splitlines(), *warnings])


def plain(text: str, style: str = "") -> Text:
    """Text that is shown as it is: a name holds no markup and no control codes."""
    return Text("".join(c if c.isprintable() else repr(c)[1:-1] for c in text), style)


def _show_table(table: Table, console: Console) -> None:
    grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    rows = table.rows[: table.preview]
    for position, name in enumerate(table.columns):
        is_text = any(isinstance(row[position], str) for row in rows)
        grid.add_column(plain(name), justify="left" if is_text else "right", overflow="fold")
    for row in rows:
        grid.add_row(*(plain(cell_text(cell)) for cell in row))
    console.print()
    console.print(plain(table.title, "italic"))
    console.print(grid)
    if left := len(table.rows) - len(rows):
        console.print(plain(f"and {left:,} more, in the table {table.name!r}", "dim"))
