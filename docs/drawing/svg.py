"""What every drawing shares: the book's colours, and how its SVG is written and stored."""

from html import escape
from pathlib import Path

from eumetric.book.sphinx.figures import PALETTE

ROOT = Path(__file__).resolve().parents[2]
PICTURES = ROOT / "chapters" / "pictures"
WIDTH, LINE_HEIGHT = 480, 17

Value = str | float | None


def colours(names: str) -> list[str]:
    by_name = {name: colour for colour, name in PALETTE.items()}
    return [by_name[name] for name in names.split()]


INK, MUTED, PAPER, PANEL, SILVER = colours("ink muted paper panel silver")
SEA, DEEP, LAND = colours("sea deep land")
BLUE, SALMON, GREEN = colours("blue salmon green")
SALMON_TINT, GREEN_TINT = colours("salmon-tint green-tint")


def number(value: float, digits: int = 1) -> str:
    """A coordinate, by default to a tenth of a pixel."""
    return f"{round(float(value), digits) + 0.0:g}"


def tag(name: str, inside: str = "", /, **attributes: Value) -> str:
    """An SVG element. An underscore in an attribute's name stands for a hyphen."""
    written = "".join(
        f' {key.replace("_", "-")}="{value if isinstance(value, str) else number(value, 2)}"'
        for key, value in attributes.items()
        if value is not None
    )
    return f"<{name}{written}>{inside}</{name}>" if inside else f"<{name}{written}/>"


def lettering(x: float, y: float, words: str, anchor: str | None = None, **style: Value) -> str:
    """Plain words, with `y` the baseline of their first line."""
    return "\n".join(
        tag("text", escape(line, False), x=x, y=y + LINE_HEIGHT * row, text_anchor=anchor, **style)
        for row, line in enumerate(words.split("\n"))
    )


def document(height: int, *parts: str) -> str:
    """A whole file, on its own white page."""
    page = tag("rect", width=WIDTH, height=height, fill=PAPER)
    whole = tag(
        "svg",
        "\n".join(["", page, *parts, ""]),
        xmlns="http://www.w3.org/2000/svg",
        viewBox=f"0 0 {WIDTH} {height}",
        width=WIDTH,
        height=height,
        font_family="'Source Sans 3', Arial, sans-serif",
        font_size=15,
        fill=INK,
    )
    return whole + "\n"


def store(name: str, svg: str) -> None:
    (PICTURES / f"{name}.svg").write_text(svg, "utf-8", newline="\n")
