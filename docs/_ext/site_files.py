"""Where the site's sources are, and writing those that are generated."""

from pathlib import Path

DOCS = Path(__file__).resolve().parents[1]
ROOT = DOCS.parent
PARTS = {"guide": "Guide", "reference": "Reference"}
PAGES = [page for part in PARTS for page in sorted(DOCS.glob(f"{part}/*.md"))]


def generate(name, text):
    """Write a file under docs/generated. An unchanged one keeps its date, and is not rebuilt."""
    path = DOCS / "generated" / name
    if not path.exists() or path.read_text("utf-8") != text:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, "utf-8")
