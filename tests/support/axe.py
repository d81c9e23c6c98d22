"""The findings of axe-core, at every impact, in a page's article or in the whole page.

Contrast would take most of axe's time, measured anew for each word of code and cell of a table. So
text is grouped by its look, which is all that its contrast rests on, and axe measures each look.
"""

from axe_playwright_python.base import AXE_SCRIPT

# A look is a style of text and the grounds of its ancestors. Text that strays from those grounds,
# or meets another, is a look by itself. We leave out SVG, maths, shadow DOM and bare punctuation.
LOOKS = """scope => {
  const INK = ["color", "fontSize", "fontWeight", "textShadow", "webkitTextFillColor",
               "webkitTextStrokeColor", "webkitTextStrokeWidth"];
  const FIELD = "textarea, select, input:not([type=range], [type=radio], [type=checkbox])";
  const GRAZE = 4;  // pixels: the box of a line of text is larger than its letters
  const holders = [], texts = [];

  // A holder paints a ground, or is a pane, which scrolls or clips all that is inside it.
  const visit = (node, parent) => {
    const style = getComputedStyle(node);
    if (style.display === "none" || style.opacity === "0") return;
    const paint = `${style.backgroundColor} ${style.backgroundImage}`;
    const blend = `${style.opacity} ${style.mixBlendMode}`;
    const painted = paint !== "rgba(0, 0, 0, 0) none";
    const clips = style.overflowX !== "visible" && !node.matches("svg");
    const place = {
      node, clips, holds: painted || clips,
      ground: parent.ground + (painted || blend !== "1 normal" ? `/${paint} ${blend}` : ""),
      holder: parent.holds ? parent : parent.holder,
      pane: parent.clips ? parent : parent.pane,
      floats: parent.floats || ["absolute", "fixed"].includes(style.position),
    };
    if (place.holds) holders.push(place);
    if (node.matches("svg, mjx-container, script, style")) return;
    const own = [...node.childNodes].filter(child => child.nodeType === Node.TEXT_NODE);
    const words = axe.commons.text.removeUnicode(
      own.map(text => text.data).join("").trim(), {emoji: true, punctuations: true});
    const shown = node.closest(scope) && style.visibility === "visible";
    if (shown && (words || node.matches(FIELD)))
      texts.push({...place, ink: INK.map(name => style[name])});
    for (const child of node.children) visit(child, place);
  };
  visit(document.documentElement, {ground: ""});

  const boxes = place => place.boxes ??= [...place.node.getClientRects()].map(box => box.toJSON());
  const meet = (a, b) => Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > GRAZE &&
                         Math.min(a.right, b.right) - Math.max(a.left, b.left) > GRAZE;
  const inside = (a, b) =>
    Math.max(b.top - a.top, a.bottom - b.bottom, b.left - a.left, a.right - b.right) <= 1;
  const neighbours = Map.groupBy(holders, holder => holder.pane);
  const strays = ({floats, holder, ...place}) => floats || holder && !holder.clips &&
    (!boxes(place).every(box => boxes(holder).some(other => inside(box, other))) || strays(holder));
  const meetsAnother = place => neighbours.get(place.pane)?.some(other =>
    boxes(other).some(box => boxes(place).some(own => meet(box, own))) &&
    !other.node.contains(place.node) && (other.floats || !place.node.contains(other.node)));
  const plain = place =>
    !place || (place.plain ??= !strays(place) && !meetsAnother(place) && plain(place.pane));
  return Map.groupBy(texts, text => plain(text) ? text.ink + text.ground : text.node);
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
  return [violations, passed.filter(look => typeof look === "string")];
}}"""
# If a theme shows the same elements as the last, only the rule on links is run again. It lets a
# link stand out by colour alone, which is slow to measure, so we ask more: it must have a style.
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
