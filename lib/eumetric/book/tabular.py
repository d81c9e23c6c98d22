"""The numbers on a page: tables, whose text stays text, and a check of those in the prose."""

import os
import re
from collections.abc import Mapping
from difflib import get_close_matches
from functools import cache
from html import escape
from numbers import Integral, Real
from pathlib import Path

import numpy as np
import pandas as pd
from IPython.display import display
from numpy.typing import ArrayLike

from eumetric._core import checks
from eumetric._core.errors import InputError, warn
from eumetric._core.lessons import CHECKING
from eumetric._core.paths import data_dir
from eumetric.book.style import FINGERPRINT, building_book
from eumetric.replication import scorecard

LONG_TEXT = 28
MOST_CELLS = 1_000_000
ALL_DIGITS = ",.12g"
NUMBER = re.compile(r"(?P<whole>[-−]?\d[\d,]*)(?:\.(?P<decimals>\d+))?(?P<percent>%)?")


def show_table(
    frame: pd.DataFrame, caption: str, formats: Mapping[str, str] | str | None = None
) -> None:
    """Show every row of a table, of up to a million cells, under its caption.

    `formats` gives Python formats such as ".1%", by column or one for all columns of floats.
    Other numbers get five significant figures. The index is shown if it has a name.
    """
    shown = {"text/html": table_html(frame, caption, formats)}
    if not building_book():  # a page may round freely, because nbval also compares this
        shown[FINGERPRINT] = ", ".join(magnitudes(frame))
    display(shown, raw=True)


def show_printed(paper: str, rows: Mapping[str, str], caption: str) -> None:
    """Show scorecard rows, given as {id: description}: the printed value beside ours."""
    card = _scorecard(paper, data_dir())
    if unknown := [row for row in rows if row not in card.index]:
        raise InputError(f"the scorecard of {paper} has no row {', '.join(unknown)}")
    chosen = card.loc[list(rows)]
    columns = {
        "Result": list(rows.values()),
        "Printed": chosen.printed,
        "Ours": list(map(_beside, chosen.printed, chosen.computed)),
        "Status": chosen.status.str.replace("-", " "),
    }
    show_table(pd.DataFrame(columns).reset_index(drop=True), caption, {"Printed": ALL_DIGITS})


def checking_prose() -> bool:
    """Whether the book is being built or tested. A reader is free to make the prose untrue."""
    return bool(os.environ.get(CHECKING))


def check_prose(claims: Mapping[str, ArrayLike]) -> None:
    """Assert that the first number in each phrase is its value, rounded: {"gains 8.1%": 0.0811}.

    A value that is exactly a half or a quarter off, as one on a grid is, must be quoted in full:
    23.5 is not "24 in". The book's tests also require each phrase to stand in the notebook's text.
    """
    wrong = []
    for phrase, value in claims.items():
        found = NUMBER.search(phrase)
        if found is None:
            raise InputError(f"the phrase {phrase!r} has no number to check")
        if np.size(value) != 1:
            raise InputError(f"the phrase {phrase!r} needs one value; got {np.size(value):,}")
        decimals = found["decimals"] or ""
        quoted = float(f"{found['whole']}.{decimals}".replace(",", "").replace("−", "-"))
        computed = np.asarray(value).item() * (100 if found["percent"] else 1)
        miss = round(abs(computed - quoted) * 10 ** len(decimals), 9)
        if not miss < 0.5 or miss == 0.25:
            wrong.append(f"the text says {phrase!r}, but the value is {computed:.6g}")
    if wrong:
        raise AssertionError("; ".join(wrong))


def table_html(
    frame: pd.DataFrame, caption: str, formats: Mapping[str, str] | str | None = None
) -> str:
    """The HTML that `show_table` displays."""
    checks.instance("frame", frame, pd.DataFrame)
    checks.within_limit("the number of cells in a table", frame.size, MOST_CELLS)
    if isinstance(formats, str):
        formats = dict.fromkeys(frame.select_dtypes("float"), formats)
    if any(name is not None for name in frame.index.names):
        frame = frame.reset_index()
    formats = {} if formats is None else dict(formats)
    # Several tables may share one set of formats, so only a near miss is doubted.
    unformatted = [str(name) for name in frame.columns if name not in formats]
    for name in formats.keys() - set(frame.columns):
        if meant := get_close_matches(str(name), unformatted, cutoff=0.8):
            warn(f"the format for {name!r} has no effect; the table has a column {meant[0]!r}")
    head, columns = [], []
    for name, values in frame.items():
        side = "right" if pd.api.types.is_numeric_dtype(values) else "left"
        start = f'style="text-align:{side}"'
        head.append(f'<th scope="col" {start}>{escape(str(name))}</th>')
        texts = [_text(value, formats.get(name)) for value in values]
        long = ' class="long"' if max(map(len, texts), default=0) > LONG_TEXT else ""
        columns.append([f"<td {start}{long}>{escape(text)}</td>" for text in texts])
    body = "\n".join(f"<tr>{''.join(cells)}</tr>" for cells in zip(*columns, strict=True))
    return (
        '<figure class="eumetric-table tex2jax_ignore mathjax_ignore">'
        f"<figcaption>{escape(caption)}</figcaption>\n"
        f'<div class="scroll" tabindex="0"><table><thead><tr>{"".join(head)}</tr></thead>\n'
        f"<tbody>{body}</tbody></table></div></figure>"
    )


def magnitudes(frame: pd.DataFrame) -> list[str]:
    """Each column of floats, with its mean size to four figures."""
    return [
        f"{column} {round(values[np.isfinite(values)].abs().mean(), 12):.4g}"
        for column, values in frame.select_dtypes("float").astype(float).items()
    ]


def _beside(printed: float, ours: float) -> float:
    """Our value, to one more figure than was printed, and to three at least."""
    digits = f"{abs(printed):.11e}".partition("e")[0].replace(".", "").rstrip("0")
    return float(f"{ours:.{max(len(digits) + 1, 3)}g}")


def _text(value: object, number_format: str | None) -> str:
    if pd.isna(value) is True:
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
def _scorecard(paper: str, folder: Path) -> pd.DataFrame:
    """Kept for each folder of data, because EUMETRIC_DATA can change."""
    return scorecard(paper).set_index("id")
