"""Give each page the scripts and styles that it needs, all from the site itself."""

from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config

from eumetric.book.script import STATIC, drawing_script

START = 'document.querySelectorAll(".eumetric-explore").forEach(mountStored);'


def add_static_files(app: Sphinx, config: Config) -> None:
    config.html_static_path = [*config.html_static_path, str(STATIC)]
    app.add_css_file("explore.css")
    app.add_css_file("book.css", priority=900)


def write_script(app: Sphinx) -> None:
    static = Path(app.outdir, "_static")
    static.mkdir(parents=True, exist_ok=True)
    (static / "explore.js").write_text(f"(()=>{{{drawing_script()}\n{START}}})();", "utf-8")


def link_page(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: object
) -> None:
    # jupyter-book always loads thebe, which we do not use and which throws on every page.
    context["script_files"][:] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename}{script.attributes}".lower()
    ]
    if 'class="eumetric-explore"' in context.get("body", ""):
        app.add_js_file("explore.js", loading_method="defer")
    if "body" in context:
        # docutils gives a bibliography's entries a withdrawn role, which screen readers skip.
        context["body"] = context["body"].replace('role="doc-biblioentry"', 'role="listitem"')
