"""Tables for the page. Every cell is escaped, so text stays text."""

import math
from collections.abc import Mapping
from functools import cache
from html import escape
from numbers import Integral, Real

import numpy as np
import pandas as pd
from IPython.display import display

from eumetric.errors import InputError
from eumetric.replication import scorecard

LONG_TEXT = 28
ALL_DIGITS = ",.12g"


def show_table(
    frame: pd.DataFrame, caption: str, formats: Mapping[str, str] | str | None = None
) -> None:
    """Show every row of a table under its caption.

    `formats` gives Python formats such as ".1%", by column or one for all columns of floats.
    Other numbers get five significant figures. The index is shown if it has a name.
    """
    display({"text/html": table_html(frame, caption, formats)}, raw=True)


def show_printed(paper: str, rows: Mapping[str, str], caption: str) -> None:
    """Show scorecard rows, given as {id: description}: the printed value beside ours."""
    card = _scorecard(paper)
    if unknown := [row for row in rows if row not in card.index]:
        raise InputError(f"the scorecard of {paper} has no row {', '.join(unknown)}")
    chosen = card.loc[list(rows)]
    columns = {
        "Result": list(rows.values()),
        "Printed": chosen.printed,
        "Ours": chosen.computed,
        "Status": chosen.status.str.replace("-", " "),
    }
    show_table(pd.DataFrame(columns).reset_index(drop=True), caption, {"Printed": ALL_DIGITS})


def table_html(
    frame: pd.DataFrame, caption: str, formats: Mapping[str, str] | str | None = None
) -> str:
    """The HTML that `show_table` displays."""
    if isinstance(formats, str):
        formats = dict.fromkeys(frame.select_dtypes("float"), formats)
    if any(name is not None for name in frame.index.names):
        frame = frame.reset_index()
    head, columns = [], []
    for name, values in frame.items():
        side = "right" if pd.api.types.is_numeric_dtype(values) else "left"
        start = f'style="text-align:{side}"'
        head.append(f'<th scope="col" {start}>{escape(str(name))}</th>')
        texts = [_text(value, (formats or {}).get(name)) for value in values]
        long = ' class="long"' if max(map(len, texts), default=0) > LONG_TEXT else ""
        columns.append([f"<td {start}{long}>{escape(text)}</td>" for text in texts])
    body = "\n".join(f"<tr>{''.join(cells)}</tr>" for cells in zip(*columns, strict=True))
    return (
        '<figure class="eumetric-table tex2jax_ignore mathjax_ignore">'
        f"<figcaption>{escape(caption)}</figcaption>\n"
        f'<div class="scroll" tabindex="0"><table><thead><tr>{"".join(head)}</tr></thead>\n'
        f"<tbody>{body}</tbody></table></div></figure>"
    )


def _text(value: object, number_format: str | None) -> str:
    if value is None or value is pd.NA or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if not isinstance(value, Real):
        return str(value)
    if number_format is None:
        if isinstance(value, Integral):
            number_format = "d" if abs(int(value)) < 10_000 else ",d"  # a year takes no comma
        else:
            number_format = "z,.0f" if 1e5 <= abs(float(value)) < 1e15 else "z,.5g"
    return f"{value:{number_format}}".replace("-", "−")


@cache
def _scorecard(paper: str) -> pd.DataFrame:
    return scorecard(paper).set_index("id")
