// JupyterLab takes a relative link for one of its own files, so a link to a page of the book starts
// with a slash. The site may be in a folder of its host, which is known only here.
for (const type of ["pointerover", "focusin", "click"]) {
  addEventListener(type, ({ target }) => {
    const link = target.closest?.('a[href^="/chapters/"]');
    if (link) link.href = new URL(`../..${link.getAttribute("href")}`, location.href);
  }, true);
}

// This JupyterLab would take a slider's arrow keys for its own shortcuts.
addEventListener("focusin", ({ target }) => {
  if (target.matches?.(".noUi-handle")) target.dataset.lmSuppressShortcuts = "true";
}, true);
