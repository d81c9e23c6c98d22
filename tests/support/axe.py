"""The findings of axe-core, at every impact, in a page's article or in the whole page."""

from axe_playwright_python.base import AXE_SCRIPT

# Most of axe's time goes on blending the same colours again for each word of code and each cell
# of a table. So a pass is remembered, under all that it rests on: the text's style, and that of
# everything that axe finds behind it. Whatever does not pass is worked out every time.
REMEMBER_CONTRAST = """() => {
  const check = axe._audit.checks["color-contrast"], {evaluate} = check;
  const style = (node, names) => names.split(" ").map(
    name => axe.utils.getNodeFromTree(node).getComputedStylePropertyValue(name));
  const blending = axe.utils.memoize(node => !node ? "" : blending(node.parentElement) +
    style(node, "opacity mix-blend-mode").join().replace("1,normal", ""));
  const ground = axe.utils.memoize(node =>
    [node.localName, style(node, "background-color background-image"), blending(node)] + "");
  const INK = "color font-size font-weight text-shadow -webkit-text-fill-color " +
    "-webkit-text-stroke-color -webkit-text-stroke-width";
  check.evaluate = function (node, ...others) {
    const behind = axe.commons.dom.getTextElementStack(node).map(stack => stack.map(ground) + "");
    const look = [style(node, INK), ground(node), ...new Set(behind)].join("|");
    if (passedLooks.has(look)) return true;
    const passed = evaluate.call(this, node, ...others);
    if (passed && axe.commons.dom.isVisibleOnScreen(node)) passedLooks.add(look);
    return passed;
  };
}"""
# If a theme shows the same elements as the last, only the rules about colour can change.
RUN = """async ([theme, scope]) => {
  document.documentElement.dataset.theme = theme;
  const shown = [...document.querySelectorAll(`${scope} *`)]
    .map(node => +node.checkVisibility({visibilityProperty: true})).join("");
  const rules = shown === window.lastShown && {runOnly: ["color-contrast", "link-in-text-block"]};
  Object.assign(window, {lastShown: shown, passedLooks: new Set()});
  const options = {resultTypes: ["violations"], preload: false, ...rules};
  return (await axe.run(scope === "html" ? document : scope, options)).violations;
}"""


def inaccessible(page, scope="article"):
    page.evaluate(AXE_SCRIPT)
    page.evaluate(REMEMBER_CONTRAST)
    return [
        f"{theme}: axe {violation['id']}: {node['html'][:120]} {node['failureSummary'][-220:]}"
        for theme in ("light", "dark")
        for violation in page.evaluate(RUN, [theme, scope])
        for node in violation["nodes"][:3]
    ]
