"""What a user can tell the reader when a file does not say it."""

from dataclasses import dataclass

from eumetric._core import checks
from eumetric._core.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Options:
    """Answers for an ambiguous file. Each is worked out from the file if it is left as None.

    `decimal` is the decimal mark, "." or ",". `encoding` is a code page such as "cp1252", for a
    text file with no byte-order mark. `sheet` is the name of a sheet in a workbook.
    """

    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        if self.decimal is not None:
            checks.choice("decimal", self.decimal, [".", ","])
        if self.sheet is not None and not isinstance(self.sheet, str):
            raise InputError(f"sheet must be the name of a sheet, as text; got {self.sheet!r}")
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)
            except (LookupError, TypeError, ValueError):
                raise InputError(
                    f"encoding must name a code page, such as 'cp1252'; got {self.encoding!r}"
                ) from None


def offer(options: Options | None, example: str) -> str:
    """The end of an error message, which names an option only if the loader takes options."""
    return "" if options is None else f", or pass {example}"
