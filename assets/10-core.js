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

  function make(tag, props, ...children) {
    const element = Object.assign(document.createElement(tag), props);
    element.append(...children);
    return element;
  }

  const clicks = {};
  document.addEventListener("click", (event) => clicks[event.target.closest("button")?.id]?.());

  // Text that is not plainly a number stays text, for the server to read or to name as a fault.
  function typed(text) {
    const trimmed = String(text ?? "").trim();
    if (trimmed === "") return null;
    const isNumber = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(trimmed);
    return isNumber && Number.isFinite(Number(trimmed)) ? Number(trimmed) : trimmed;
  }

  // What the page announces: "start" (defaults), "tab" (name), "present" (on), "sample" (name),
  // "inputs" (the inputs before) and "checked" (the server's word).
  const listeners = {};
  const on = (event, listener) => (listeners[event] ??= []).push(listener);
  const announce = (event, detail) => listeners[event]?.forEach((listener) => listener(detail));

  // Asks a `service` of components/state/callbacks.py. A refusal is told, and answers null. A question
  // that a later one to the same service overtakes is never answered.
  const asked = {};
  let questions = 0;
  function ask(service, question) {
    const number = ++questions;
    store(`${service}-question`, { number, question });
    return new Promise((resolve) => (asked[service] = { number, resolve }));
  }
  window.dash_clientside.core = {
    answered({ service, number, answer, errors }) {
      if (asked[service]?.number !== number) return;
      if (errors) rackplan.tell("error", errors);
      asked[service].resolve(answer ?? null);
    },
  };

  // The page's own copy of its work. A value is replaced and never changed in place, so that
  // identity tells what is to be sent, drawn and saved.
  const state = {
    inputs: null,
    source: "",
    files: null,
    orderLines: null,
    kept: {},
    result: null,
    studies: {},
    checked: null,
  };

  return { byId, set, store, trigger, flag, counted, make, clicks, typed, on, announce, ask, state };
})();
