// The report's form. Its title and notes are kept with the inputs.
(({ byId, set, clicks, state, inputs }) => {
  const close = () => byId("report-form").close();

  Object.assign(clicks, {
    report() {
      const { title = "", notes = "" } = state.kept["report-text"] ?? {};
      set("report-title", { value: title });
      set("report-notes", { value: notes });
      byId("report-form").showModal();
    },
    "report-cancel": close,
    "report-download": close,
  });

  window.dash_clientside.report = {
    typed: (title, notes) => void inputs.apply({ keep: { "report-text": { title, notes } } }),
  };
})(rackplan);
