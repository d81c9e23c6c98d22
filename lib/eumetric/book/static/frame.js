// Paper is white, so a page is printed in the light theme.
addEventListener("beforeprint", () => {
  const { dataset } = document.documentElement;
  const onScreen = dataset.theme;
  dataset.theme = "light";
  addEventListener("afterprint", () => (dataset.theme = onScreen), { once: true });
});

// The theme leaves its sidebar, and the arrows that unfold a chapter, without names.
const sidebar = document.querySelector(".bd-sidebar-primary");
if (sidebar) Object.assign(sidebar, { role: "region", ariaLabel: "The book" });
for (const arrow of document.querySelectorAll(".bd-sidenav a + details > summary")) {
  arrow.ariaLabel = `Pages of ${arrow.parentElement.previousElementSibling.textContent}`;
}

// A search result quotes the article: not its list of contents, its figures' ticks or its answers.
if (typeof Search !== "undefined") {
  Search.htmlToText = (html, anchor) => {
    const page = new DOMParser().parseFromString(html, "text/html");
    const unquoted = "h1, .headerlink, script, style, svg, .dropdown, details.hide";
    page.querySelectorAll(unquoted).forEach((node) => node.remove());
    const part = (anchor && page.getElementById(anchor.slice(1))) || page.querySelector("article");
    return part?.textContent.replace(/\\[()[\]]/g, "").replace(/\s+/g, " ") ?? "";
  };
}
