"""Real failure data: some bundled, some downloaded on first use."""

from sksrgm.datasets._loaders import fetch_dataset, list_datasets, load_dataset

__all__ = ["fetch_dataset", "list_datasets", "load_dataset"]
