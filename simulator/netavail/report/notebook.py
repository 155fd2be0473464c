"""A result as a fragment of HTML for a notebook."""

from html import escape

from netavail.results.result import Result
from netavail.results.table import Table, cell_text


def as_html(result: Result) -> str:
    rows = result.how()
    assumed = Table("assumptions", "Method and assumptions", ("option", "value"), rows, len(rows))
    parts = [f"<p><strong>{escape(result.summary())}</strong></p>"]
    parts += [f"<p>Warning: {escape(text)}</p>" for text in result.warnings]
    parts += [
        _table(table) for table in [*result.tables(), assumed] if table.preview and table.rows
    ]
    return "\n".join(parts)


def _table(table: Table) -> str:
    shown = table.rows[: table.preview]
    caption = table.title
    if len(shown) < len(table.rows):
        caption += f" ({len(shown)} of {len(table.rows):,} rows; see to_frame({table.name!r}))"
    head = "".join(f"<th>{escape(name)}</th>" for name in table.columns)
    body = "".join(
        "<tr>" + "".join(f"<td>{escape(cell_text(cell))}</td>" for cell in row) + "</tr>"
        for row in shown
    )
    return (
        f"<table><caption>{escape(caption)}</caption>"
        f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    )
