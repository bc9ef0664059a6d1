"""Makes ``python -m sksrgm`` the ``sksrgm`` command."""

from sksrgm.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
