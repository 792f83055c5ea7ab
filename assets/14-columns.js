// Draws each file of the set-up as a table, from the data of components/panels/upload/column_table.py.
(({ byId, make, counted, on }) => {
  const HELPER = " helper";
  // By file: how far its table is scrolled, the order of its columns, and the headers whose values the user has opened.
  const views = new Map();
  let focused = null;

  function menu(label, options, value, onchange) {
    const items = Object.entries(options).map(([name, caption]) => make("option", { value: name }, caption));
    const select = make("select", { ariaLabel: label }, ...items);
    select.value = value;
    select.addEventListener("change", () => {
      focused = label;
      onchange(select.value);
    });
    return select;
  }

  // A pick of null is taken back.
  function useMenu({ key, name, fields }, { header, fields: own, helper }) {
    const both = own.length > 1 && { [own[0]]: own.map((field) => fields[field]).join(" and ") };
    const options = { "": "Not used", ...(helper && { [HELPER]: helper }), ...fields, ...both };
    return menu(`${name}: read “${header}” as`, options, own[0] ?? (helper ? HELPER : ""), (field) => {
      const dropped = [...own.map((old) => `columns/${old}`), `mark/${header}`, `where/${header}`];
      const picks = Object.fromEntries(dropped.map((pick) => [pick, null]));
      const chosen = field ? { [`columns/${field}`]: header, [`unused/${header}`]: null } : { [`unused/${header}`]: true };
      rackplan.upload.pickForFile(key, { ...picks, ...chosen });
    });
  }

  function valueList({ key, name }, { header, values, marks, asked }) {
    if (!values.length) return "";
    const { opened } = views.get(key);
    const items = values.map(([value, rows, mark]) => {
      const pick = (chosen) => rackplan.upload.pickForFile(key, { [`mark/${header}`]: { [value]: chosen } });
      const text = make("span", { title: value }, value || "(blank)");
      const marking = menu(`${name}: rows with “${value}” in “${header}”`, marks, mark, pick);
      return make("li", { className: `marked-${mark}` }, text, make("small", {}, rows.toLocaleString("en")), marking);
    });
    const open = asked || opened.has(header) || values.some(([, , mark]) => mark !== "keep");
    const list = make("details", { open }, make("summary", {}, counted(values.length, "value")), make("ul", {}, ...items));
    list.addEventListener("toggle", () => opened[list.open ? "add" : "delete"](header));
    return list;
  }

  function draw(holder) {
    const file = JSON.parse((holder.drawn = holder.dataset.columns));
    if (!views.has(file.key)) views.set(file.key, { left: 0, opened: new Set(), order: file.columns.map(({ header }) => header) });
    // A column must not move away while the user works on it.
    const { order } = views.get(file.key);
    file.columns.sort((one, other) => order.indexOf(one.header) - order.indexOf(other.header));
    const row = (tag, content) =>
      make("tr", {}, ...file.columns.map((column) => {
        const kinds = [column.fields.length || column.helper ? "used" : "unused", column.asked ? "asked" : ""];
        return make(tag, { className: kinds.join(" "), ...(tag === "th" && { scope: "col" }) }, ...[content(column)].flat());
      }));
    const text = (content) => make("span", { title: content }, content);
    const head = make("thead", {}, row("td", (column) => useMenu(file, column)), row("th", ({ header, letter }) => [make("small", {}, letter), text(header)]));
    const body = make("tbody", {}, ...file.columns[0].cells.map((_, n) => row("td", ({ cells }) => text(cells[n]))));
    const hasValues = file.columns.some(({ values }) => values.length);
    const foot = hasValues ? make("tfoot", {}, row("td", (column) => valueList(file, column))) : "";
    holder.replaceChildren(make("table", { ariaLabel: `The columns of ${file.name}` }, head, body, foot));
    holder.scrollLeft = views.get(file.key).left;
    holder.addEventListener("scroll", remember);
    [...holder.querySelectorAll("select")].find(({ ariaLabel }) => ariaLabel === focused)?.focus();
  }

  function remember({ target }) {
    views.get(JSON.parse(target.drawn).key).left = target.scrollLeft;
  }

  function drawNew() {
    const holders = [...document.querySelectorAll(".column-table")].filter((one) => one.drawn !== one.dataset.columns);
    holders.forEach(draw);
    if (holders.length) focused = null;
  }

  on("start", () => new MutationObserver(drawNew).observe(byId("step-files"), { childList: true, subtree: true, attributeFilter: ["data-columns"] }));
})(rackplan);
