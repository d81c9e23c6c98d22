"""Open built pages in Chromium, and list what a reader would find wrong with them."""

import shutil
import threading
from contextlib import contextmanager, suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

from playwright.sync_api import TimeoutError as TimedOut
from playwright.sync_api import sync_playwright

from .axe import inaccessible

PHONE = {"width": 375, "height": 740}
DESKTOP = {"width": 1280, "height": 900}
PATIENCE_MS = 90_000

UNFOLD = """() => {
  document.querySelectorAll("article details").forEach(details => details.open = true);
  document.querySelectorAll("article .toggle-hidden")
    .forEach(box => box.classList.remove("toggle-hidden"));
}"""
ALL_DRAWN = "() => !document.querySelector('.eumetric-explore:not([data-drawn])')"
UNRENDERED_MATHS = r"""() => {
  const article = document.querySelector("article").cloneNode(true);
  const broken = [...article.querySelectorAll(
    "mjx-merror, .math:not(:has(mjx-container)), mjx-mtext[style*='color: red']")]
    .map(node => node.closest("mjx-container, .math").textContent.slice(0, 80));
  article.querySelectorAll("pre, code, script, style, .math, mjx-container")
    .forEach(node => node.remove());
  const stray = article.textContent.match(
    /\$\$|\\[a-zA-Z]+\{|\\(?:frac|alpha|beta|sum|int)\b|\$[a-zA-Z\\][^$\n]{0,40}\$/g);
  return [...broken, ...stray ?? []];
}"""
OVERFLOW = """() => {
  const width = document.documentElement.clientWidth, article = document.querySelector("article");
  const scrolls = node => node !== article &&
    (getComputedStyle(node).overflowX !== "visible" || scrolls(node.parentElement));
  const wide = [...article.querySelectorAll(":not(svg *, mjx-container *)")]
    .filter(node => node.getBoundingClientRect().right > width + 1 && !scrolls(node.parentElement))
    .map(node => node.outerHTML.slice(0, 120));
  return document.documentElement.scrollWidth > width ? ["the page", ...wide] : wide;
}"""
TAB_STOPS_SET = """() => [...document.querySelectorAll("article pre")]
  .every(pre => pre.scrollWidth <= pre.clientWidth || pre.tabIndex === 0)"""
CONTROLS = ".eumetric-explore .control"
# A slider or a row of buttons: its position, its number of positions, and a way to move it.
HANDLE = """control => {
  const inputs = control.querySelectorAll("input"), figure = control.closest("figure");
  const field = inputs[0].form.elements[inputs[0].name];
  return {
    start: Number(field.value),
    count: field.type === "range" ? Number(field.max) + 1 : inputs.length,
    move: position => new Promise(done => {
      figure.addEventListener("drawn", done, {once: true});
      setTimeout(done, 5000);
      field.value = position;
      inputs[0].dispatchEvent(new Event("input", {bubbles: true}));
    }),
  };
}"""
DEAD_SLIDERS = f"""async () => {{
  const problems = [];
  for (const control of document.querySelectorAll("{CONTROLS}")) {{
    const {{start, count, move}} = ({HANDLE})(control), pictures = new Set();
    for (const position of [...new Set([0, count - 1]).difference(new Set([start])), start]) {{
      await move(position);
      const charts = control.closest("figure").querySelector(".charts");
      pictures.add(charts.innerHTML.replace(/(clip|gradient)_?\\d+/g, ""));
    }}
    if (pictures.size === 1) problems.push(`dead slider: ${{control.textContent}}`);
    if ([...pictures].some(picture => picture.includes("NaN")))
      problems.push(`NaN in the chart of: ${{control.textContent}}`);
  }}
  return problems;
}}"""
# Text in a figure, as small as it is finally drawn.
TINY_TEXT = """() => [...document.querySelectorAll("figure[class^=eumetric-] svg text")]
  .filter(text => text.textContent.trim() && text.checkVisibility())
  .filter(text => {
    const {a, b} = text.getScreenCTM();
    return Math.hypot(a, b) * parseFloat(getComputedStyle(text).fontSize) < 9.5;
  })
  .slice(0, 3).map(text => `tiny text: ${text.textContent}`)"""
CUT_OFF_TEXT = """() => [...document.querySelectorAll("figure[class^=eumetric-] svg text")]
  .filter(text => text.textContent.trim() && text.checkVisibility({opacityProperty: true}))
  .filter(text => {
    const box = text.getBoundingClientRect(), frame = text.ownerSVGElement.getBoundingClientRect();
    return box.width && Math.max(frame.top - box.top, box.bottom - frame.bottom,
                                 frame.left - box.left, box.right - frame.right) > 5;
  })
  .slice(0, 3).map(text => `cut-off text: ${text.textContent}`)"""


def chromium_path():
    names = ("chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=chromium_path(), args=["--disable-gpu", "--disable-quic"]
        )
        yield browser
        browser.close()


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *args):
        pass


@contextmanager
def serve(folder):
    """Serve a folder on loopback, and give its address."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@contextmanager
def visit(browser, address, path, viewport=DESKTOP, theme="light"):
    """Give a loaded page, and the list to which its bad requests and script errors are added."""
    problems = []
    context = browser.new_context(viewport=viewport, color_scheme=theme)
    context.set_default_timeout(PATIENCE_MS)

    def refuse(route):
        problems.append(f"outside request: {route.request.url}")
        route.abort()

    def note_console(message):
        if message.type == "error" and "net::ERR_FAILED" not in message.text:
            problems.append(f"script error: {message.text} {message.location['url']}")

    context.route(lambda url: not url.startswith((address, "blob:")), refuse)
    page = context.new_page()
    page.on("pageerror", lambda error: problems.append(f"script error: {error}"))
    page.on("console", note_console)
    load(page, address + path, problems)
    try:
        yield page, problems
    finally:
        context.close()


def load(page, url, problems):
    page.goto(url)
    page.evaluate("() => window.MathJax?.startup?.promise")
    page.wait_for_function(ALL_DRAWN if not problems else "true")


def unrendered_maths(page):
    return [f"unrendered maths: {text}" for text in page.evaluate(UNRENDERED_MATHS)]


def overflow(page):
    return [f"overflow: {html}" for html in page.evaluate(OVERFLOW)]


def dead_sliders(page):
    return page.evaluate(DEAD_SLIDERS)


@contextmanager
def auditor(browser, address):
    """Gives `audit(path)`, which opens each page in one tab: a new one takes seconds to warm up.

    Intercepting requests would turn off the tab's cache. So those for any other address go to our
    own server as their proxy, which has nothing for them.
    """
    proxy = {"server": address, "bypass": f"<-loopback>,{urlsplit(address).netloc}"}
    problems, passed_looks = [], []

    def outside(url):
        return "://" in url and not url.startswith((address, "blob:", "data:"))

    def note_request(request):
        if outside(request.url):
            problems.append(f"outside request: {request.url}")

    def note_console(message):
        url = message.location["url"]  # the browser asks for an icon whether or not a page does
        if message.type == "error" and not outside(url) and url != f"{address}favicon.ico":
            problems.append(f"script error: {message.text} {url}")

    def audit(path):
        problems.clear()
        load(page, address + path, problems)
        found = faults(page, passed_looks)
        page.evaluate("() => { localStorage.clear(); sessionStorage.clear(); }")
        return problems + found

    with browser.new_context(viewport=PHONE, color_scheme="light", proxy=proxy) as context:
        context.set_default_timeout(PATIENCE_MS)
        context.on("request", note_request)
        page = context.new_page()
        page.on("pageerror", lambda error: problems.append(f"script error: {error}"))
        page.on("console", note_console)
        yield audit


def audit(browser, address, path):
    """Everything wrong with one page, at phone width and with its folded parts open."""
    with auditor(browser, address) as audit_page:
        return audit_page(path)


def faults(page, passed_looks):
    page.add_style_tag(content="* { transition: none !important; animation: none !important; }")
    page.evaluate(UNFOLD)
    problems = dead_sliders(page) + unrendered_maths(page) + overflow(page)
    problems += page.evaluate(TINY_TEXT) + page.evaluate(CUT_OFF_TEXT)
    # The theme makes wide code a tab stop once the page has been still for a moment.
    with suppress(TimedOut):  # if it never does, axe says so
        page.wait_for_function(TAB_STOPS_SET, timeout=5000)
    return problems + inaccessible(page, passed=passed_looks)
