// Helpers that all the scripts share. Dash loads the scripts in the order of their names.
window.dash_clientside ??= {};
window.rackplan = (() => {
  const byId = (id) => document.getElementById(id);
  const set = (id, props) => window.dash_clientside.set_props(id, props);
  const store = (id, data) => set(id, { data });
  const trigger = () => window.dash_clientside.callback_context.triggered_id;
  const flag = (name, isOn) => byId("shell").classList.toggle(name, Boolean(isOn));
  const counted = (count, noun, plural = `${noun}s`) => `${count.toLocaleString("en")} ${count === 1 ? noun : plural}`;
  const newToken = () => [...crypto.getRandomValues(new Uint8Array(16))].map((n) => n.toString(16).padStart(2, "0")).join("");

  function make(tag, props, ...children) {
    const element = Object.assign(document.createElement(tag), props);
    element.append(...children);
    return element;
  }

  // Click handlers, by the id of their button.
  const clicks = {};
  document.addEventListener("click", (event) => clicks[event.target.closest("button")?.id]?.());

  // Text that is not plainly a number stays text. The server reads it, or names it as a fault.
  function typed(text) {
    const trimmed = String(text ?? "").trim();
    if (trimmed === "") return null;
    const isNumber = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(trimmed);
    return isNumber && Number.isFinite(Number(trimmed)) ? Number(trimmed) : trimmed;
  }

  // The page's events, with what each passes to its listeners:
  //   start (the defaults), tab (its name), present (on or off), sample (its name),
  //   site (another site was opened), inputs (the inputs before the change),
  //   answers (the result or a study changed), checked (the server's validation),
  //   synced (the site was edited, or the server has said how it is),
  //   warehouse-view (its name), jobs (a background job has started or ended),
  //   commit (an edit that is under way is to be taken now).
  const listeners = {};
  const on = (event, listener) => (listeners[event] ??= []).push(listener);
  const announce = (event, detail) => listeners[event]?.forEach((listener) => listener(detail));

  // Web storage throws on any access if it is switched off.
  function orNull(action) {
    try {
      return action();
    } catch {
      return null;
    }
  }

  // In milliseconds: how long a request is tried again, and how often others' changes are fetched.
  const waits = { retryFor: 15000, poll: 2000 };

  return { waits, byId, set, store, trigger, flag, counted, newToken, make, clicks, typed, on, announce, orNull };
})();
