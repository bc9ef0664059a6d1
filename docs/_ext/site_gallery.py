"""How the gallery runs the examples."""

import os
from pathlib import Path

from sksrgm.datasets import list_datasets

# In full, each of these takes minutes.
SLOW = {"modified_whale", "mutated_bits"}


def arguments(gallery_conf, script_vars):
    """Return a command line that takes seconds, and downloads nothing."""
    home, remote = os.environ.get("SKSRGM_DATA"), list_datasets().query("not bundled")["name"]
    at_hand = home and all(Path(home, f"{name}.csv").expanduser().exists() for name in remote)
    data = [] if at_hand else ["--bundled"]
    effort = ["--quick"] if Path(script_vars["src_file"]).stem in SLOW else []
    return ["--jobs", "1", "--figures", "../build/figures", *data, *effort]
