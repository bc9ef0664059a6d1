"""Run the code of the manual's pages, and write what it prints and draws into them.

    python docs/refresh.py [PAGE ...]

A page's blocks run in order, in a new folder that holds copies of examples/ and datasets/.

```python                 Runs. A page's blocks share their variables.
```console                Runs each line, which is `sksrgm ...` or `cat FILE`. A line that does not
                          end with status 0 says so in a comment: `# exit status 1`.
```console status-only    The same, for output that cannot be shown, as when it has today's date.
```toml file=NAME         Is saved as NAME. Any language will do.
```py, ```sh and others   Are only shown.

What a block prints, with its warnings, goes into a ```text block right below it. To show only a
part, replace the other lines with a line of three dots. Each part keeps its number of lines, so
check where it ends after a refresh. A figure is saved under the name of the image that comes next,
such as `![What it shows](../pictures/NAME.png)`.

tests/test_docs.py fails when a page no longer shows what its code gives.
"""

import sys
from pathlib import Path

import matplotlib
from _pages.markdown import PAGES
from _pages.pictures import save
from _pages.running import PageError, run_page


def refresh(page):
    """Rewrite a page's outputs and pictures."""
    text, figures = run_page(page)
    page.write_text(text, "utf-8")
    for path, figure in figures.items():
        save(figure, path)


if __name__ == "__main__":
    matplotlib.use("Agg")
    try:
        for page in [Path(name).resolve() for name in sys.argv[1:]] or PAGES:
            refresh(page)
    except PageError as error:
        sys.exit(str(error))
