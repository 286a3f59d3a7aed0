"""The manual as a site: `make docs`. Its source is the root of the checkout, so links read the same in both."""

import posixpath
import shutil
import sys
from pathlib import Path

from sphinx.application import Sphinx

import eulerray

sys.path.insert(0, str(Path(__file__).parent))

# The pages of docs/, by what a reader came for. One that is not listed fails the build.
NAVIGATION = {
    "Start": ["../README", "install", "sampling"],
    "Guides": ["input", "methods", "corpus", "verifying", "pictures", "scale", "clusters", "shuffle"],
    "Recipes": ["patrol", "null-models", "recipes"],
    "Reference": ["commands", "python", "skew", "performance", "../CHANGELOG"],
    "How it works": ["how-it-works", "elimination", "epsilon", "paper", "architecture"],
}

project, release = "eulerray", eulerray.__version__
root_doc = "README"
include_patterns = ["README.md", "CHANGELOG.md", "docs/*.md"]
exclude_patterns = [".*", "build", "demo", "site"]  # only to spare searching them
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "reference"]

myst_enable_extensions = [
    "colon_fence",
    "deflist",
]  # for the reference; pages keep to what any reader of Markdown knows
myst_heading_anchors = 4
smartquotes_action = "D"  # dashes only: quotes may be part of a value

default_role = "literal"  # docstrings mark code as Markdown does
autodoc_typehints = "none"  # spelled-out array types would bury the keywords
autodoc_member_order = "bysource"
toc_object_entries = False

html_theme = "furo"
html_title = f"eulerray {release}"
html_static_path = ["static"]
html_css_files = ["manual.css"]
html_copy_source = html_show_copyright = False


def add_navigation(app: Sphinx, page: str, source: list[str]) -> None:
    if page == root_doc:
        for caption, names in NAVIGATION.items():
            paths = (posixpath.normpath(f"docs/{name}") for name in names)
            pages = ["self" if path == root_doc else path for path in paths if path in app.env.found_docs]
            source[0] += "\n".join(["\n```{toctree}", ":hidden:", f":caption: {caption}", *pages, "```\n"])


def add_index(app: Sphinx, error: Exception | None) -> None:
    if error is None:
        shutil.copy(app.outdir / f"{root_doc}.html", app.outdir / "index.html")


def setup(app: Sphinx) -> None:
    app.connect("source-read", add_navigation)
    app.connect("build-finished", add_index)
