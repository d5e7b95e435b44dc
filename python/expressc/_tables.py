"""Tables for a notebook."""

from collections.abc import Sequence
from html import escape

MOST_ROWS = 100


def table(caption: str, columns: Sequence[str], rows: Sequence[object]) -> str:
    """HTML with a line for each of `rows`, of its attributes that `columns` name."""
    if len(rows) > MOST_ROWS:
        caption += f" (the first {MOST_ROWS} of {len(rows)})"
    lines = [_line("td", [getattr(row, name) for name in columns]) for row in rows[:MOST_ROWS]]
    head = _line("th", columns) if rows else ""
    # A notebook would otherwise take the text between two dollar signs for a formula.
    return (
        f'<table class="tex2jax_ignore mathjax_ignore"><caption>{escape(caption)}</caption>'
        f"<thead>{head}</thead><tbody>{''.join(lines)}</tbody></table>"
    )


def _line(tag: str, values: Sequence[object]) -> str:
    texts = ("" if value is None else escape(str(value)) for value in values)
    cells = "".join(f'<{tag} style="text-align: left">{text}</{tag}>' for text in texts)
    return f"<tr>{cells}</tr>"
