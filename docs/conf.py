"""The site's settings. Build it, with no network, by `sphinx-build -W docs build/site`."""

import sys
from pathlib import Path

import sksrgm

sys.path.insert(0, str(Path(__file__).with_name("_ext")))

project = "sksrgm"
release = sksrgm.__version__

extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "numpydoc",
    "sphinx_gallery.gen_gallery",
    "site_contents",
    "site_links",
    "site_reference",
]
# The README is part of index.md.
exclude_patterns = ["generated/readme.md"]
default_role = "literal"
myst_heading_anchors = 4
# Flags such as --json must keep both hyphens.
smartquotes = False

autodoc_typehints = "none"
autodoc_member_order = "groupwise"
numpydoc_show_class_members = False
toc_object_entries_show_parents = "hide"

sphinx_gallery_conf = {
    "examples_dirs": "../examples",
    "gallery_dirs": "generated/gallery",
    "filename_pattern": r"\.py$",
    "ignore_pattern": r"(^|[/\\])_\w+\.py$",
    "within_subsection_order": "FileNameSortKey",
    "reset_argv": "site_gallery.arguments",
    "abort_on_example_error": True,
    "capture_repr": (),
    "download_all_examples": False,
    "notebook_extensions": set(),
    "show_signature": False,
    "write_computation_times": False,
}

html_theme = "pydata_sphinx_theme"
html_title = f"sksrgm {release}"
html_static_path = ["_static"]
html_css_files = ["site.css"]
html_copy_source = False
html_show_copyright = False
html_sidebars = {"index": [], "generated/contributing": []}
html_theme_options = {
    # The guide's pages are short, and need the width for their code.
    "secondary_sidebar_items": dict.fromkeys(
        ["index", "reference/*", "generated/**"], ("page-toc",)
    ),
    "show_toc_level": 2,
}
