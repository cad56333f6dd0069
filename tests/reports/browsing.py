"""What the tests in a real browser share. Their fixtures are in conftest.py."""

import os
import shutil

import pytest

BROWSER = os.environ.get("CHROMIUM") or next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
IN_A_BROWSER = [
    pytest.mark.skipif(not BROWSER, reason="no Chromium found on PATH or in $CHROMIUM"),
    pytest.mark.xdist_group("browser"),
    pytest.mark.slow,
]
DESKTOP = {"width": 1280, "height": 800}
PHONE = {"width": 390, "height": 844}
