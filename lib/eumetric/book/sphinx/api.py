"""The library's pages on the site."""

from sphinx.application import Sphinx


def setup(app: Sphinx) -> None:
    app.add_css_file("api.css", priority=901)
