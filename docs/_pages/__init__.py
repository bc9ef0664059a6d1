"""Running the pages of the manual. `docs/refresh.py` says how a page is written."""
