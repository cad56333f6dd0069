"""What the tests and the doctests of the packages share. tests/conftest.py has the rest."""

import os

import pytest


@pytest.fixture(scope="session", autouse=True)
def own_proof_cache(tmp_path_factory):
    """Each run derives every proof afresh, once, and leaves the user's cache alone. Its workers share one folder."""
    folder = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        folder = folder.parent
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("QUANTILE_VERIFY_CACHE_DIR", str(folder / "proofs"))
        patch.delenv("QUANTILE_VERIFY_NO_CACHE", raising=False)
        yield
