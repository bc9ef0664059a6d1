"""The site's tables of contents, which follow those of the README."""

import re

from site_files import PARTS, ROOT, generate


def add_contents(app, config):
    """Write a front page for the guide and one for the reference."""
    readme = (ROOT / "README.md").read_text("utf-8")
    for part, title in PARTS.items():
        listed = re.findall(rf"(?m)^\| \[.*?\]\(docs/({part}/.*?)\.md\)", readme)
        # The API has a place of its own in the site's top bar.
        pages = "".join(f"/{page}\n" for page in listed if page != "reference/api")
        if part == "reference":
            pages += "datasets\n"
        generate(f"{part}.md", f"# {title}\n\n```{{toctree}}\n:maxdepth: 2\n\n{pages}```\n")


def setup(app):
    """Register with Sphinx."""
    app.connect("config-inited", add_contents)
    return {"parallel_read_safe": True}
