"""A page for each name in each public module's `__all__`, and links to it wherever it is quoted."""

import importlib
import inspect

from docutils import nodes
from site_files import generate
from sphinx import addnodes

import sksrgm

# The estimators lead.
NAMES = sorted([*sksrgm._MODULES, "cli"], key=lambda name: (name != "models", name))
MODULES = [importlib.import_module(f"sksrgm.{name}") for name in NAMES]
# Each way to write a public name, and the name in full.
SPELLINGS = {
    f"{prefix}{name}": f"{module.__name__}.{name}"
    for short, module in zip(NAMES, MODULES, strict=True)
    for name in module.__all__
    for prefix in ("", "sksrgm.", f"{short}.", f"sksrgm.{short}.")
}


def heading(title):
    """Return a page's title in reStructuredText."""
    return f"{title}\n{'=' * len(title)}\n\n"


def summary(value):
    """Return the first paragraph of a docstring on one line, or the entries of a table."""
    if isinstance(value, dict):
        return "A dict from short names to classes."
    return " ".join(inspect.getdoc(value).split("\n\n")[0].split())


def entry(name, value):
    """Return the directive that documents a class, a function or a dict of classes."""
    if inspect.isclass(value):
        return f".. autoclass:: {name}\n   :members:\n   :inherited-members:\n"
    if callable(value):
        return f".. autofunction:: {name}\n"
    rows = "".join(f'   - ``"{key}"``: `{cls.__name__}`\n' for key, cls in value.items())
    return f".. data:: {name}\n\n   {summary(value)}\n\n{rows}"


def add_pages(app, config):
    """Write the pages of the modules and of their names."""
    for module in MODULES:
        home = module.__name__
        table, contents = ".. list-table::\n\n", ".. toctree::\n   :hidden:\n\n"
        for name in sorted(module.__all__, key=str.lower):
            value = getattr(module, name)
            page = f"{heading(name)}.. currentmodule:: {home}\n\n{entry(name, value)}"
            # Some file systems cannot tell `Backtest` from `backtest`.
            path = f"{home}/{name}" if inspect.isclass(value) else f"{home}/functions/{name}"
            generate(f"api/{path}.rst", page)
            table += f"   * - `{name}`\n     - {summary(value)}\n"
            contents += f"   {path}\n"
        intro = f"{heading(home)}.. automodule:: {home}\n"
        generate(f"api/{home}.rst", f"{intro}\n{table}\n{contents}")


def list_modules(app, docname, source):
    """Hang the modules' pages under the overview."""
    if docname == "reference/api":
        pages = "".join(f"/generated/api/{module.__name__}\n" for module in MODULES)
        source[0] += f"\n```{{toctree}}\n:hidden:\n\n{pages}```\n"


def skip_foreign(app, what, name, member, skip, options):
    """Leave out what is inherited from other libraries, whose docstrings need their own sites."""
    origin = getattr(getattr(member, "fget", member), "__module__", None) or ""
    return skip or not origin.startswith("sksrgm")


def link_names(app, doctree):
    """Turn each quoted public name, with or without arguments, into a link to its page."""
    for literal in list(doctree.findall(nodes.literal)):
        target = SPELLINGS.get(literal.astext().partition("(")[0])
        if target and isinstance(literal.parent, nodes.paragraph):
            link = addnodes.pending_xref(refdomain="py", reftype="obj", reftarget=target)
            literal.replace_self(link)
            link += literal


def setup(app):
    """Register with Sphinx."""
    app.connect("config-inited", add_pages)
    app.connect("source-read", list_modules)
    app.connect("autodoc-skip-member", skip_foreign)
    app.connect("doctree-read", link_names)
    return {"parallel_read_safe": True}
