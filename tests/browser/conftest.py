import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import Server, Visitor, launch
from tests.conftest import missing

NO_CHROMIUM = "Chromium was not found. Install it, or run: playwright install chromium"


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        chromium = launch(playwright)
        if not chromium:
            missing(NO_CHROMIUM)
        yield chromium


@pytest.fixture(scope="package")
def server():
    with Server() as running:
        yield running
        assert "Traceback" not in running.output()
        assert "deprecat" not in running.output().lower()


@pytest.fixture
def new_visitor(browser):
    yield lambda **options: Visitor(browser, **options)
    for context in browser.contexts:
        context.close()


@pytest.fixture
def visitor(new_visitor):
    return new_visitor()
