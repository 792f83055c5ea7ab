// The report's form. Its title and notes are kept with the site.
(({ byId, set, clicks, state, inputs }) => {
  const close = () => byId("report-form").close();
  const text = () => ({ title: "", notes: "", ...state.kept["report-text"] });

  Object.assign(clicks, {
    report() {
      const { title, notes } = text();
      set("report-title", { value: title });
      set("report-notes", { value: notes });
      const isSizing = rackplan.tabs.shown() === "sizing";
      rackplan.store("report-topic", isSizing ? "sizing" : "plan");
      set("report-title", { placeholder: isSizing ? "Rack size" : "Storage plan" });
      byId("report-form").showModal();
    },
    "report-cancel": close,
    "report-download": close,
  });

  window.dash_clientside.report = {
    // Opening the form fills it, which is no edit.
    typed(title, notes) {
      if (title !== text().title || notes !== text().notes) inputs.apply({ report: { title, notes } });
    },
  };
})(rackplan);
