"""Keep the page of the library's API to what a reader can use."""

from sphinx.application import Sphinx


def skip_member(app: Sphinx, what: str, name: str, member: object, *_: object) -> bool | None:
    """Leave out a named tuple's fields, whose only docstring is "Alias for field number 0"."""
    return True if (member.__doc__ or "").startswith("Alias for field number") else None
