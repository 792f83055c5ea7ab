// The messages above the panels: one per topic. A line that two topics share is shown once.
(({ byId, make, counted, on }) => {
  const topics = new Map();

  function box(topic, kind, lines, actions) {
    const items = lines.map((line) => make("li", { textContent: line }));
    const element = make("div", { id: `message-${topic}`, className: `message ${kind}` }, make("ul", {}, ...items));
    const link = (label, onclick) => make("button", { className: "button link", textContent: label, onclick });
    // A long list would push the answer off the screen, so it starts folded.
    const shownAtFirst = kind === "error" ? 3 : 1;
    if (items.length > shownAtFirst) {
      const folded = items.slice(shownAtFirst);
      for (const item of folded) item.hidden = true;
      const unfold = ({ target }) => {
        for (const item of folded) item.hidden = false;
        Object.assign(element.firstChild, { tabIndex: 0 }).focus();
        target.remove();
      };
      element.append(link(counted(folded.length, "more", "more"), unfold));
    }
    element.append(...Object.entries(actions).map(([label, action]) => link(label, action)));
    return element;
  }

  function draw(renewed) {
    const seen = new Set();
    for (const [topic, message] of topics) {
      const lines = message.lines.filter((line) => !seen.has(line) && seen.add(line));
      const key = JSON.stringify([message.kind, lines]);
      const old = byId(`message-${topic}`);
      if (!message.lines.length) topics.delete(topic);
      if (!lines.length) old?.remove();
      // A notice's Undo belongs to the latest step, even if that reads like the one before.
      else if (old?.dataset.key !== key || topic === renewed) {
        const fresh = box(topic, message.kind, lines, message.actions);
        fresh.dataset.key = key;
        if (old) old.replaceWith(fresh);
        else byId("messages").append(fresh);
      }
    }
  }

  // Without lines, the topic's message is taken down.
  function say(topic, kind, lines, actions = {}) {
    if (!lines?.length && !topics.has(topic)) return;
    topics.set(topic, { kind, lines: lines ?? [], actions });
    draw(topic === "notice" && topic);
  }

  const hush = (topic) => say(topic);
  const tell = (kind, lines, actions = {}) =>
    say("notice", kind, [lines].flat(), { ...actions, Close: () => hush("notice") });

  // A notice answers one action, and lasts until the next.
  const isAction = (target) => target.closest(".button, .page-tab") && !target.closest("#messages");
  document.addEventListener("click", ({ target }) => isAction(target) && hush("notice"), true);
  on("inputs", (before) => before !== rackplan.state.inputs && hush("notice"));

  Object.assign(rackplan, { say, hush, tell });
})(rackplan);
