"""Link the site to the book's repository if its address is known, and to no other."""

import os
import re
from html import escape
from pathlib import Path, PurePosixPath
from urllib.parse import quote

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import ConfigError

# The Pages workflow sets this to its own address. An address in _config.yml comes first.
VARIABLE = "EUMETRIC_REPOSITORY"
# jupyter-book puts this in when _config.yml has no address.
NOT_OURS = "https://github.com/executablebooks/jupyter-book"
BUTTONS = (
    "use_repository_button",
    "use_source_button",
    "use_edit_page_button",
    "use_issues_button",
)
# No user name or password, which would be published on every page.
ADDRESS = re.compile(r"https?://[\w.:-]+(/[\w.~-]+){2,}")


def configure(app: Sphinx, config: Config) -> None:
    options = config.html_theme_options
    given = options.get("repository_url")
    address = str(given if given and given != NOT_OURS else os.environ.get(VARIABLE, ""))
    options["repository_url"] = address = address.strip().rstrip("/").removesuffix(".git")
    if not address:
        options.update(dict.fromkeys(BUTTONS, False))
        return
    if not ADDRESS.fullmatch(address):
        raise ConfigError(
            f"the repository's url, in _config.yml or {VARIABLE}, must be that of its web page, "
            "as https://HOST/OWNER/NAME, with no user name or password"
        )
    options["use_repository_button"] = True
    footer = f'<p>The book and its code are in <a href="{escape(address)}">its repository</a>.</p>'
    options["extra_footer"] = (options.get("extra_footer") or "") + footer


def address_of(app: Sphinx, file: Path) -> str:
    """A file's page in the repository, or "" if it has none, as when the library is installed."""
    options = app.config.html_theme_options
    address, library = options["repository_url"], Path(app.srcdir, "lib").resolve()
    if not address or not file.is_relative_to(library):
        return ""
    view = "src" if "bitbucket_url" in app.config.html_context else "blob"
    branch, book = options.get("repository_branch") or "main", options.get("path_to_docs") or ""
    inside = PurePosixPath(branch, book.strip("/"), "lib", file.relative_to(library).as_posix())
    return f"{address}/{view}/{quote(str(inside))}"
