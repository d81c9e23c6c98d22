"""The book's Sphinx extension."""

import os
from typing import Any

from sphinx.application import Sphinx

from eumetric.book.mode import BUILDING
from eumetric.book.sphinx import api, assets, citations, execution, listings, markup


def setup(app: Sphinx) -> dict[str, Any]:
    os.environ[BUILDING] = "1"  # the kernels inherit it
    citations.register()
    app.add_directive("lessons", listings.Lessons)
    app.add_directive("errata", listings.Errata)
    app.connect("config-inited", execution.choose_cache)
    app.connect("config-inited", assets.add_static_files)
    app.connect("builder-inited", assets.write_script)
    app.connect("env-before-read-docs", execution.read_in_parallel)
    app.connect("autodoc-skip-member", api.skip_member)
    app.connect("source-read", markup.expand_source)
    app.connect("html-page-context", assets.link_page)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
