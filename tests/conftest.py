import matplotlib
import pytest

from chemolib import datasets

matplotlib.use("Agg")


@pytest.fixture(scope="session")
def measured():
    """Call a loader of chemolib.datasets, or skip the test if its file cannot be had."""
    missing = set()

    def load(name, *args, **options):
        if name not in missing:
            try:
                return getattr(datasets, name)(*args, **options)
            except datasets.DatasetUnavailableError:
                missing.add(name)
        pytest.skip(f"the measured {name} data are not available")

    return load
