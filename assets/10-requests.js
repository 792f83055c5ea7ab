// Makes every request to the server end in an answer or a message. Dash alone gives up silently at
// the first fault. All code that depends on the form of Dash's requests is in this file.
(({ byId, set, say, waits }) => {
  const TEMPORARY_STATUSES = [408, 429, 502, 503, 504];
  const POLL_TIMEOUT_MS = 60000;
  const plainFetch = window.fetch.bind(window);
  const handlers = new Map();
  // By a callback's outputs: its last request, if that failed.
  const failures = new Map();
  const retrying = new Set();

  const url = (path) => JSON.parse(byId("_dash-config").textContent).requests_pathname_prefix + path;
  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

  class Fault extends Error {
    constructor(kind, message) {
      super(message);
      this.kind = kind;
    }
  }

  function faultOf(response, body) {
    const { ok, status, type, headers } = response;
    const isWebPage = ok && headers.get("Content-Type")?.includes("html") && status !== 204;
    if (type === "opaqueredirect" || status === 401 || status === 403 || isWebPage) {
      return new Fault("sign-in", "You are no longer signed in. Reload the page to sign in again.");
    }
    if (status === 413) {
      const size = (new Blob([body]).size / 1e6).toFixed(1);
      const advice = "Whoever runs it can raise the limit (client_max_body_size in nginx).";
      return new Fault("refused", `${size} MB is more than the server or its proxy accepts. ${advice}`);
    }
    if (status === 507) return new Fault("refused", "The server ran out of memory. Try a smaller file or task.");
    if (TEMPORARY_STATUSES.includes(status)) {
      return new Fault("outage", `The server does not answer (status ${status}).`);
    }
    return ok ? null : new Fault("refused", `The server could not do that (status ${status}).`);
  }

  async function attempt(address, options) {
    const signal = address.includes("cacheKey=") ? AbortSignal.timeout(POLL_TIMEOUT_MS) : options?.signal;
    let response, content;
    try {
      response = await plainFetch(address, { ...options, signal, redirect: "manual" });
      // Read here, so that an answer that breaks off is tried again too.
      content = await response.arrayBuffer();
    } catch {
      throw new Fault("outage", "The server does not answer. Start it again if it has ended.");
    }
    const fault = faultOf(response, options?.body);
    if (fault) throw fault;
    return new Response(response.status === 204 ? null : content, response);
  }

  // Any request may be sent twice: callbacks keep no state, and a job or an operation is known by its token.
  async function send(address, options) {
    const request = { deadline: null };
    try {
      for (let delay = 200; ; delay = Math.min(2 * delay, 3000)) {
        try {
          return await attempt(address, options);
        } catch (fault) {
          request.deadline ??= Date.now() + waits.retryFor;
          if (fault.kind !== "outage" || Date.now() > request.deadline) throw fault;
        }
        if (delay > 1000) retrying.add(request);
        show();
        await pause(delay);
      }
    } finally {
      if (retrying.delete(request)) show();
    }
  }

  function show() {
    if (!byId("messages")) return;
    say("retrying", "info", retrying.size ? ["Waiting for the server…"] : []);
    const faults = [...failures.values()].map(({ fault }) => fault);
    const lines = [...new Set(faults.map((fault) => `${fault.message} Your edits are kept.`))];
    const needsReload = faults.some(({ kind }) => kind === "sign-in" || kind === "script");
    const remedy = needsReload ? { Reload: () => location.reload() } : { "Try again": () => repeat() };
    say("server", "error", lines, { ...remedy, Close: () => forget(() => true) });
  }

  function forget(isChosen) {
    const chosen = [...failures].filter(([, failure]) => isChosen(failure));
    for (const [outputs] of chosen) failures.delete(outputs);
    if (chosen.length) show();
    return chosen.map(([, failure]) => failure);
  }

  // Setting the inputs that triggered a callback runs it again.
  function repeat(isChosen = () => true) {
    for (const { causes } of forget(isChosen)) {
      for (const { id, property, value } of causes) set(id, { [property]: value });
    }
  }

  function failed(fault, { output, inputs, changedPropIds }) {
    const owner = [...handlers.keys()].find((name) => output.includes(name));
    if (owner) return handlers.get(owner)(fault.message);
    const causes = inputs.flat().filter(({ id, property }) => changedPropIds.includes(`${id}.${property}`));
    failures.set(output, { fault, causes, output });
    show();
  }

  // A refusal is shown until its own callback succeeds. An outage ends with any answer.
  function succeeded(body) {
    if (!failures.size) return;
    const { output } = JSON.parse(body);
    forget((failure) => failure.output === output);
    repeat(({ fault }) => fault.kind === "outage");
  }

  // By a callback's outputs, its latest request. Dash drops the answers to earlier ones.
  const latest = new Map();

  async function callBack(address, options) {
    const outputs = options.body.match(/"output":"(.*?)","outputs"/)?.[1];
    const request = Symbol("request");
    latest.set(outputs, request);
    try {
      const response = await send(address, options);
      succeeded(options.body);
      return response;
    } catch (fault) {
      if (latest.get(outputs) === request) failed(fault, JSON.parse(options.body));
      // An answer, unlike an error, makes Dash end the callback normally.
      return new Response(null, { status: 204 });
    }
  }

  window.fetch = (address, options) => {
    if (String(address).includes("_dash-update-component")) return callBack(address, options);
    return /_dash-(layout|dependencies)/.test(address) ? send(address, options) : plainFetch(address, options);
  };

  // Dash fetches the scripts of plots and grids when they are first shown, and only once.
  async function scriptFailed({ target }) {
    if (target.tagName !== "SCRIPT") return;
    const fault = new Fault("script", "A part of the page could not be loaded. Reload the page.");
    failures.set(target.src, { fault, causes: [] });
    while (!byId("messages")) await pause(200);
    show();
  }
  addEventListener("error", scriptFailed, true);

  rackplan.url = url;
  rackplan.requests = {
    // With `once`, the caller decides whether to try again.
    send: (path, options) => (options?.once ? attempt : send)(url(path), options),
    // `handler` gets the message when the callback with this output fails, and tells the user.
    onFailure: (output, handler) => handlers.set(output, handler),
  };
})(rackplan);
