"""Work a JupyterLab or JupyterLite that is open in a browser, and exposes `jupyterapp`."""

import re

from playwright.sync_api import expect

from . import browser

COLOUR = re.compile(r"\x1b\[[\d;]*m")
PATIENCE_MS = 4 * browser.PATIENCE_MS
CONNECTED = """() => window.jupyterapp?.shell.currentWidget?.sessionContext
                       ?.session?.kernel?.connectionStatus === "connected" """
RUN_ALL = """async patience => {
  const late = new Promise((_, fail) => setTimeout(fail, patience, Error("never finished")));
  await Promise.race([jupyterapp.commands.execute("notebook:run-all-cells"), late]);
  return jupyterapp.shell.currentWidget.model.toJSON().cells;
}"""
SHOW_CELL = """text => {
  const notebook = jupyterapp.shell.currentWidget.content;
  const cell = notebook.widgets.find(({ model }) => model.sharedModel.source.includes(text));
  return notebook.scrollToCell(cell, "start");
}"""
# Runs cells in the open notebook's kernel, and draws nothing. Stops at the first error.
EXECUTE = """async ([cells, patience]) => {
  const { kernel } = jupyterapp.shell.currentWidget.sessionContext.session;
  if (window.stuck) return ["an earlier notebook never finished"];
  const late = new Promise(done => setTimeout(done, patience));
  const problems = [];
  for (const code of cells) {
    const request = kernel.requestExecute({ code });
    request.onIOPub = ({ content }) => {
      if (content.name === "stderr" && /Warning|Error/.test(content.text))
        problems.push(`${content.text} in: ${code}`);
    };
    const { content } = await Promise.race([request.done, late]) ?? {};
    window.stuck = !content;
    if (!content) return [`never finished: ${code}`];
    if (content.status !== "ok")
      return [...problems, [content.evalue, ...content.traceback, code].join("\\n")];
  }
  return problems;
}"""


def execute(page, cells):
    """The warnings and the first error that these cells of code give."""
    return [COLOUR.sub("", text) for text in page.evaluate(EXECUTE, [cells, PATIENCE_MS])]


def run_all(page):
    """Choose Run All, and wait for the kernel to finish. Gives the errors that the cells show."""
    page.wait_for_function(CONNECTED, timeout=PATIENCE_MS)
    assert execute(page, ["pass"]) == []
    cells = page.evaluate(RUN_ALL, PATIENCE_MS)
    outputs = [output for cell in cells for output in cell.get("outputs", ())]
    return [output["evalue"] for output in outputs if output["output_type"] == "error"]


def show_cell(page, text):
    """Scroll to the first cell that holds this text. JupyterLab draws only the cells in view."""
    page.evaluate(SHOW_CELL, text)


def move_first_slider(page):
    """Move it with the mouse and then a key. Each must change its caption and its chart."""
    show_cell(page, "explore(")
    figure = page.locator(".eumetric-explore[data-drawn]").first
    caption, chart = figure.locator("figcaption"), figure.locator("svg").first
    slider = page.locator(".widget-slider .noUi-target").first

    def click_the_middle():
        slider.click()

    def press_an_arrow():
        slider.locator(".noUi-handle").press("ArrowRight")

    for move in (click_the_middle, press_an_arrow):
        caption_before, chart_before = caption.text_content(), chart.inner_html()
        move()
        changed = expect(caption, move.__name__)
        changed.not_to_have_text(caption_before, timeout=browser.PATIENCE_MS)
        assert chart.inner_html() != chart_before
