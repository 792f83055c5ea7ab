// Presenting, and the side bar as a drawer.
(({ byId, set, flag, clicks, announce, showTab }) => {
  const isPresenting = () => byId("shell").classList.contains("presenting");

  function present(on) {
    flag("presenting", on);
    set("present", { children: on ? "Exit (Esc)" : "Present" });
    if (!document.querySelector(".page-tab[aria-selected=true]").offsetParent) showTab("plan");
    announce("present", on);
  }

  // On a narrow screen the side bar is a drawer.
  function showSettings(on) {
    flag("shows-settings", on);
    byId("settings-toggle").setAttribute("aria-expanded", on);
  }
  clicks["settings-toggle"] = () => showSettings(!byId("shell").classList.contains("shows-settings"));
  document.addEventListener("click", ({ target }) => {
    if (target.closest("main, .page-tab, #run, #edit, #upload, [id^=sample-]")) showSettings(false);
  });

  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape") showSettings(false);
    if (event.key === "Escape" && isPresenting()) present(false);
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) clicks.run();
  });

  clicks.present = () => present(!isPresenting());
})(rackplan);
