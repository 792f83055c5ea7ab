// Lists the files in use. Their buttons are actions of 14-upload.js.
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

  let listed;
  on("inputs", () => {
    if (listed !== state.files) byId("file-list").replaceChildren(...(state.files?.list ?? []).map(fileItem));
    listed = state.files;
  });
})(rackplan);
