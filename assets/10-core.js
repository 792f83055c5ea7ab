// What all the scripts share. Dash loads them in the order of their names.
window.dash_clientside = window.dash_clientside || {};
window.rackplan = (() => {
  const byId = (id) => document.getElementById(id);
  const set = (id, props) => window.dash_clientside.set_props(id, props);
  const store = (id, data) => set(id, { data });
  const trigger = () => window.dash_clientside.callback_context.triggered_id;
  const flag = (name, on) => byId("shell").classList.toggle(name, Boolean(on));
  const counted = (count, noun, plural = `${noun}s`) =>
    `${count.toLocaleString("en")} ${count === 1 ? noun : plural}`;

  const clicks = {};
  document.addEventListener("click", (event) => clicks[event.target.closest("button")?.id]?.());

  // Text that is not plainly a number stays text, for the server to read or to name as a fault.
  function typed(text) {
    const trimmed = String(text ?? "").trim();
    if (trimmed === "") return null;
    const isNumber = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(trimmed);
    return isNumber && Number.isFinite(Number(trimmed)) ? Number(trimmed) : trimmed;
  }

  // One message a topic, above the panels. Without lines it is taken down.
  function say(topic, kind, lines = [], actions = {}) {
    const old = byId(`message-${topic}`);
    const key = JSON.stringify([kind, lines]);
    if (old?.dataset.key === key) return;
    if (!lines.length) return old?.remove();
    const make = (tag, props) => Object.assign(document.createElement(tag), props);
    const box = make("div", { id: `message-${topic}`, className: `message ${kind}` });
    box.dataset.key = key;
    box.appendChild(make("ul")).append(...lines.map((line) => make("li", { textContent: line })));
    for (const [label, onclick] of Object.entries(actions)) {
      box.append(make("button", { className: "button link", textContent: label, onclick }));
    }
    if (old) old.replaceWith(box);
    else byId("messages").append(box);
  }

  const hush = (topic) => say(topic);
  const tell = (kind, lines, actions = {}) =>
    say("notice", kind, [lines].flat(), { ...actions, Close: () => hush("notice") });

  // What the page announces: "start" (defaults), "tab" (name), "present" (on), "sample" (name).
  const listeners = {};
  const on = (event, listener) => (listeners[event] ??= []).push(listener);
  const announce = (event, detail) => listeners[event]?.forEach((listener) => listener(detail));

  // The page's own copy of what it has put in Dash's stores.
  const state = { inputs: null, source: "", result: null, studies: {}, checked: null, kept: {} };

  return { byId, set, store, trigger, flag, counted, clicks, typed, say, hush, tell, on, announce, state };
})();
