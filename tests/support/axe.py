"""The findings of axe-core, at every impact, in a page's article or in the whole page.

Contrast would take most of axe's time, measured anew for each word of code and cell of a table. So
text is grouped by its look, which is all that its contrast rests on, and axe measures each look.
"""

from axe_playwright_python.base import AXE_SCRIPT

# A look is the text's own style, the grounds of its ancestors, and any other ground that it meets.
# Left out is text that axe never judges: in an SVG, for screen readers alone, or all punctuation.
LOOKS = """scope => {
  const INK = ["color", "fontSize", "fontWeight", "textShadow", "webkitTextFillColor",
               "webkitTextStrokeColor", "webkitTextStrokeWidth"];
  const UNJUDGED = "svg, mjx-container, script, style";
  const FIELD = "textarea, select, input:not([type=range], [type=radio], [type=checkbox])";
  const painted = [], texts = [];

  // What is inside a pane, which scrolls or clips it, can meet only what is inside it too.
  const visit = (node, inherited, pane) => {
    const style = getComputedStyle(node);
    if (style.display === "none") return;
    const paint = `${style.backgroundColor} ${style.backgroundImage}`;
    const blend = `${style.opacity} ${style.mixBlendMode}`;
    const bare = paint === "rgba(0, 0, 0, 0) none", clips = style.overflowX !== "visible";
    const ground = bare && blend === "1 normal" ? inherited : `${inherited}/${paint} ${blend}`;
    const place = {node, pane, ground};
    if (!bare || clips) painted.push({...place, box: node.getBoundingClientRect()});
    if (node.matches(UNJUDGED)) return;
    const own = [...node.childNodes].filter(child => child.nodeType === Node.TEXT_NODE);
    const words = axe.commons.text.removeUnicode(
      own.map(text => text.data).join(""), {emoji: true, punctuations: true});
    const shown = node.closest(scope) && node.checkVisibility({visibilityProperty: true});
    if (shown && (words.trim() || node.matches(FIELD)))
      texts.push({...place, ink: INK.map(name => style[name])});
    for (const child of node.children) visit(child, ground, clips ? place : pane);
  };
  visit(document.documentElement, "", null);

  const met = place => {
    if (!place) return "";
    const {node, pane} = place, {top, bottom, left, right} = node.getBoundingClientRect();
    return place.met ??= met(pane) + painted
      .filter(({box}) => Math.min(box.bottom, bottom) - Math.max(box.top, top) > 1 &&
                         Math.min(box.right, right) - Math.max(box.left, left) > 1)
      .filter(other => other.pane === pane && !node.contains(other.node))
      .map(other => other.node.contains(node) ? "within" : other.ground);
  };
  return Map.groupBy(texts, text => [text.ink, text.ground, met(text)].join("|"));
}"""
# One text stands for its look. If axe cannot measure that one, it is given all the others.
CONTRAST = f"""async ([scope, passed]) => {{
  const looks = ({LOOKS})(scope), violations = [];
  passed.forEach(look => looks.delete(look));
  for (const [start, end] of [[0, 1], [1, Infinity]]) {{
    const tried = new Map([...looks].flatMap(
      ([look, texts]) => texts.slice(start, end).map(({{node}}) => [node, look])));
    if (!tried.size) break;
    const found = await axe.run(
      [...tried.keys()], {{runOnly: ["color-contrast"], elementRef: true, preload: false}});
    violations.push(...found.violations);
    for (const {{element, any}} of found.passes[0]?.nodes ?? [])
      if (any[0].data?.contrastRatio && looks.delete(tried.get(element)))
        passed.push(tried.get(element));
  }}
  return [violations, passed];
}}"""
# If a theme shows the same elements as the last, only the rule on links can change. It lets a link
# stand out by colour alone, which is slow to measure, so we ask more: it must stand out by style.
OTHER_RULES = """async ([theme, scope]) => {
  document.documentElement.dataset.theme = theme;
  const shown = [...document.querySelectorAll(`${scope} *`)]
    .map(node => +node.checkVisibility({visibilityProperty: true})).join("");
  const rules = shown === window.lastShown
    ? {runOnly: ["link-in-text-block"]} : {rules: {"color-contrast": {enabled: false}}};
  window.lastShown = shown;
  const checks = {"link-in-text-block": {enabled: false}};
  const options = {resultTypes: ["violations"], preload: false, checks, ...rules};
  return (await axe.run(scope === "html" ? document : scope, options)).violations;
}"""


def inaccessible(page, scope="article", passed=None):
    """`passed` lists the looks that passed on other pages, and gains those that pass here."""
    passed, problems = [] if passed is None else passed, []
    page.evaluate(AXE_SCRIPT)
    for theme in ("light", "dark"):
        violations = page.evaluate(OTHER_RULES, [theme, scope])
        too_faint, passed[:] = page.evaluate(CONTRAST, [scope, passed])
        problems += [
            f"{theme}: axe {violation['id']}: {node['html'][:120]} {node['failureSummary'][-220:]}"
            for violation in violations + too_faint
            for node in violation["nodes"][:3]
        ]
    return problems
