"""Every page of the built book, as a browser sees it."""

from functools import cache
from urllib.parse import unquote, urlsplit

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect
from support import axe, browser, toc_pages

PAGES = [f"{page}.html" for page in toc_pages()]


@pytest.fixture(scope="module")
def address(site):
    with browser.serve(site) as served:
        yield served


@pytest.fixture(scope="module")
def audit(chromium, address):
    with browser.auditor(chromium, address) as audit_page:
        yield audit_page


@pytest.mark.parametrize("path", PAGES)
def test_page_works_in_a_browser(audit, path):
    assert audit(path) == []


@pytest.mark.parametrize("path", [PAGES[0], "chapters/size_limits/index.html", "search.html"])
def test_the_whole_frame_is_accessible(chromium, address, path):
    with browser.visit(chromium, address, path) as (page, problems):
        page.add_style_tag(content="* { transition: none !important; }")
        assert problems + axe.inaccessible(page, "html") == []


def test_search_finds_a_page_without_leaving_the_site(chromium, address):
    with browser.visit(chromium, address, "search.html?q=hooking") as (page, problems):
        page.locator("#search-results a[href*='03_hooking']").first.wait_for()
        assert problems == []


def test_the_menu_opens_on_a_phone(chromium, address):
    with browser.visit(chromium, address, PAGES[0], browser.PHONE) as (page, _):
        link = page.locator(".bd-sidebar-primary").get_by_role("link", name="Foundations")
        expect(link).not_to_be_in_viewport()
        page.locator(".bd-header-article .primary-toggle").click()
        expect(link).to_be_in_viewport()


@pytest.mark.parametrize("path", PAGES)
def test_page_is_under_3_mb(site, path):
    assert (site / path).stat().st_size < 3_000_000


@cache
def anchors_and_links(path):
    soup = BeautifulSoup(path.read_text("utf-8"), "html.parser")
    anchors = {tag["id"] for tag in soup.select("[id]")}
    return anchors, [tag["href"] for tag in soup.select("a[href]")]


@pytest.mark.parametrize("path", PAGES)
def test_internal_links_resolve(site, path):
    page, broken = site / path, []
    for link in map(urlsplit, anchors_and_links(page)[1]):
        if link.scheme:
            continue
        target = (page.parent / unquote(link.path)).resolve() if link.path else page
        if not target.is_file() or (
            link.fragment and unquote(link.fragment) not in anchors_and_links(target)[0]
        ):
            broken.append(link.geturl())
    assert broken == []
