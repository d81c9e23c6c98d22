import pytest
from support import SITE, browser


@pytest.fixture(scope="module")
def chromium():
    if not browser.chromium_path():
        pytest.skip("needs Chromium on PATH")
    with browser.chromium() as running:
        yield running


@pytest.fixture(scope="module")
def site():
    if not (SITE / "index.html").exists():
        pytest.skip("needs the built book: run make book")
    return SITE
