"""The ``sksrgm`` command as a process of its own, and ``python -m sksrgm``."""

import gc

from sksrgm.cli import main


def _run() -> int:
    # Sweeping the libraries' objects, as they load and again at exit, took a sixth of a report's
    # time. `main` leaves this alone, since it may run inside someone else's program.
    gc.set_threshold(100_000)
    status = main()
    gc.freeze()
    return status


if __name__ == "__main__":
    raise SystemExit(_run())
