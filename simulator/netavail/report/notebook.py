"""A result as a fragment of HTML for a notebook, in the terminal's labels and formats."""

from html import escape

from netavail.results.result import Result
from netavail.results.styles import NAME, WORD
from netavail.results.table import Table

_MOST_ROWS = 30


def as_html(result: Result) -> str:
    rows = result.how()
    styles = {"option": WORD, "value": NAME}
    assumed = Table("assumptions", "Method and assumptions", tuple(styles), rows, styles=styles)
    parts = [f"<p><strong>{escape(text)}</strong></p>" for text in result.answers()]
    parts += [f"<p>{escape(str(each))}</p>" for each in result.requirements]
    parts += [f"<p>Warning: {escape(text)}</p>" for text in result.warnings]
    parts += [
        _table(table, min(table.preview, _MOST_ROWS))
        for table in result.tables()
        if table.preview and table.rows
    ]
    return "\n".join([*parts, _table(assumed, len(rows))])


def _table(table: Table, count: int) -> str:
    shown = table.leading(count)
    caption = table.title
    if len(shown) < len(table.rows):
        caption += f" ({len(shown)} of {len(table.rows):,} rows; see to_frame({table.name!r}))"
    head = "".join(f"<th>{escape(heading)}</th>" for heading in table.headings())
    body = "".join(
        "<tr>" + "".join(f"<td>{escape(text)}</td>" for text in table.texts(row)) + "</tr>"
        for row in shown
    )
    return (
        f"<table><caption>{escape(caption)}</caption>"
        f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    )
