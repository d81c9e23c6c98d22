"""How long a slider step takes on the built pages, from the input to the next painted frame."""

from argparse import Namespace
from statistics import median

from tests.support import SITE, browser, toc_pages

STEPS_MS = f"""async control => {{
  const {{start, count, move}} = ({browser.HANDLE})(control), times = [];
  control.closest("figure").scrollIntoView({{behavior: "instant"}});
  const painted = () => new Promise(done => requestAnimationFrame(() => setTimeout(done)));
  await painted(); // or the first step would pay for the scroll
  for (let step = 1; step <= 12; step++) {{
    const began = performance.now();
    await move((start + step) % count);
    await painted();
    times.push(performance.now() - began);
  }}
  return times;
}}"""


def run(options: Namespace) -> None:
    if not SITE.exists() or not browser.chromium_path():
        print("  not run: needs Chromium on PATH, and make book first")
        return
    steps = []
    with browser.chromium() as chromium, browser.serve(SITE) as address:
        for name in toc_pages():
            if 'class="eumetric-explore"' not in (SITE / f"{name}.html").read_text("utf-8"):
                continue
            with browser.visit(chromium, address, f"{name}.html") as (page, _):
                page.evaluate(browser.UNFOLD)
                for slider in page.locator(browser.CONTROLS).all():
                    times = slider.evaluate(STEPS_MS)
                    steps.append((max(times), median(times), name))
    overall = median(step[1] for step in steps)
    print(f"  {len(steps)} sliders and rows of buttons; median step {overall:.0f} ms (budget 100)")
    for longest, typical, name in sorted(steps, reverse=True)[:5]:
        print(f"  slowest: {name}, median {typical:.0f} ms, longest {longest:.0f} ms")
    largest = max(SITE.rglob("*.html"), key=lambda path: path.stat().st_size)
    print(f"  largest page: {largest.relative_to(SITE)}, {largest.stat().st_size / 1e6:.2f} MB")
