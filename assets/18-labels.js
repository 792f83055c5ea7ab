// Corrects the accessibility attributes of Dash's own controls, as they appear.
(({ on }) => {
  const nameOfGroup = (part) => part.closest("[role=group]")?.getAttribute("aria-label");

  function mend() {
    // A slider's handle and box have no name of their own.
    for (const part of document.querySelectorAll(":is([role=slider], .weight input):not([data-named])")) {
      part.setAttribute("aria-label", nameOfGroup(part) ?? "Slider");
      part.dataset.named = "";
    }
    // Tab reaches a drop-down by way of an input that has no name, which the style sheet hides.
    for (const menu of document.querySelectorAll("button.dash-dropdown[tabindex='-1']")) menu.tabIndex = 0;
    // Radio buttons and ticks are real inputs; as options of a list box they are controls in a control.
    for (const list of document.querySelectorAll(":is(.dash-radioitems, .dash-checklist)[role=listbox]")) {
      list.setAttribute("role", list.matches(".dash-radioitems") ? "radiogroup" : "group");
      if (nameOfGroup(list)) list.setAttribute("aria-label", nameOfGroup(list));
    }
    for (const option of document.querySelectorAll(":is(.dash-radioitems, .dash-checklist) :is([role=option], [aria-selected])")) {
      option.removeAttribute("role");
      option.removeAttribute("aria-selected");
    }
  }

  on("start", () => {
    let isDue = false;
    const soon = (changes) => {
      // A tab switch brings no new control, and searching a large site's page takes a while.
      if (isDue || changes.every(({ target }) => target.matches(".page-tab"))) return;
      isDue = true;
      requestAnimationFrame(() => {
        isDue = false;
        mend();
      });
    };
    new MutationObserver(soon).observe(document.body, { childList: true, subtree: true, attributeFilter: ["aria-selected"] });
    mend();
  });
})(rackplan);
