// Lists the files in use. Their buttons are actions of 14-set-up.js.
(({ byId, make, on, state, inputs }) => {
  function fileItem({ key, name, role, account }) {
    const button = (action, text, className, title) => {
      const element = make("button", { textContent: text, className, title });
      Object.assign(element.dataset, { action, detail: JSON.stringify(key) });
      if (action !== "review") element.setAttribute("aria-label", title);
      return element;
    };
    const item = make(
      "li",
      {},
      make("span", { className: "note" }, inputs.defaults().roles[role]),
      button("review", name, "button link name", `${account}. Click to see how it was read.`),
      button("replace", "↻", "button icon", `Replace ${name}`),
      button("remove", "×", "button icon", `Remove ${name}`),
    );
    item.dataset.role = role;
    return item;
  }

  // Opens the set-up again: at the storage areas if there are several, or else at its last step.
  function setUpItem({ area }) {
    const change = make("button", { className: "button link name", id: "reopen-set-up" }, area || "Bin size, crane, I/O point");
    Object.assign(change.dataset, { action: "reopen", detail: JSON.stringify(area ? "bins" : "site") });
    return make("li", {}, make("span", { className: "note" }, area ? "Storage area" : "Set-up"), change);
  }

  let listed;
  on("inputs", () => {
    const files = state.files?.list ?? [];
    if (listed !== state.files) byId("file-list").replaceChildren(...files.map(fileItem), ...(files.length ? [setUpItem(state.files)] : []));
    listed = state.files;
  });
})(rackplan);
