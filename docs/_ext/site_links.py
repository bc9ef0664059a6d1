"""Makes the relative links that work in the repository work on the site too.

Whatever a page links to outside docs/ gets a page of its own; an example has the gallery's.
"""

import os
import re

from site_files import DOCS, PAGES, ROOT, generate

NAMED = {
    ROOT / "README.md": "readme.md",
    ROOT / "CONTRIBUTING.md": "contributing.md",
    ROOT / "datasets" / "README.md": "datasets.md",
}
# Code comes first, so that what only looks like a link inside it is passed over.
CODE_OR_LINK = re.compile(r"(?ms)^```.*?^```|`[^`\n]*`|\]\((?P<path>[^\s#:()]+)(?=[#)])")


def relinked(text, folder):
    """Return Markdown from `folder` with each link leading to its target's place on the site."""

    def replace(match):
        if not match["path"] or not (target := (folder / match["path"]).resolve()).exists():
            return match[0]
        return f"](/{place_of(target)}"

    return CODE_OR_LINK.sub(replace, text)


def place_of(path):
    """Return the source, relative to docs/, that shows a file or folder of the repository."""
    if path in (ROOT, DOCS, ROOT / "README.md"):
        return "index.md"
    if path in NAMED:
        return f"generated/{NAMED[path]}"
    if path.is_relative_to(DOCS):
        return path.relative_to(DOCS).as_posix()
    if path == ROOT / "examples":
        return "generated/gallery/index.rst"
    if path in ROOT.glob("examples/[a-z]*.py"):
        return f"generated/gallery/{path.stem}.rst"
    name = path.relative_to(ROOT).as_posix()
    generate(
        f"files/{name}.md", f"---\norphan: true\nnosearch: true\n---\n# `{name}`\n{shown(path)}"
    )
    return f"generated/files/{name}.md"


def shown(path):
    """Return Markdown that lists a folder or quotes a file."""
    if path.is_dir():
        entries = (p for p in sorted(path.iterdir()) if not p.name.startswith((".", "__")))
        return "".join(f"- [`{entry.name}`](/{place_of(entry)})\n" for entry in entries)
    language = "python" if path.suffix == ".py" else "text"
    return f"```{{literalinclude}} /{os.path.relpath(path, DOCS)}\n:language: {language}\n```\n"


def add_outside_pages(app, config):
    """Write every page that a link will need, before Sphinx looks for its sources."""
    for path, name in NAMED.items():
        generate(name, relinked(path.read_text("utf-8"), path.parent))
    for page in PAGES:
        relinked(page.read_text("utf-8"), page.parent)


def relink_page(app, docname, source):
    """Redirect the links of a page in docs/."""
    if (page := DOCS / f"{docname}.md") in PAGES:
        source[0] = relinked(source[0], page.parent)


def setup(app):
    """Register with Sphinx."""
    app.connect("config-inited", add_outside_pages)
    app.connect("source-read", relink_page)
    return {"parallel_read_safe": True}
