// The frame of the page: Present, the side bar where it is not always shown, menus and shortcuts.
(({ byId, set, flag, clicks, announce, showTab }) => {
  const MS_TO_REPORT = 100;
  const has = (name) => byId("shell").classList.contains(name);

  function present(on) {
    flag("presenting", on);
    set("present", { children: on ? "Exit (Esc)" : "Present" });
    if (!document.querySelector(".page-tab[aria-selected=true]").offsetParent) showTab("plan");
    announce("present", on);
  }

  function showSettings(on) {
    flag("shows-settings", on);
    byId("settings-toggle").setAttribute("aria-expanded", on);
  }

  const openMenus = () => [...document.querySelectorAll(".menu[open]")];
  // A drop-down's list is not inside the menu that holds the drop-down.
  const LIST = "[data-radix-popper-content-wrapper]";

  document.addEventListener("pointerdown", ({ target }) => {
    if (!target.closest(LIST)) for (const menu of openMenus()) menu.open = menu.contains(target);
  });

  document.addEventListener("click", ({ target }) => {
    if (target.closest(".page-tab, #run, #edit, #upload, [id^=sample-]")) showSettings(false);
    // On a narrow screen the side bar covers the panel, so a click on the panel closes it.
    if (target.closest("main") && matchMedia("(max-width: 1180px)").matches) showSettings(false);
    // A button directly in a menu is a command, and ends the menu's job.
    if (target.closest(".menu-body > button")) target.closest(".menu").open = false;
  });

  function escape() {
    const menu = openMenus().find((one) => one.checkVisibility());
    if (menu) {
      menu.open = false;
      menu.querySelector("summary").focus();
    } else if (has("presenting")) present(false);
    else showSettings(false);
  }

  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape" && !event.target.closest(LIST)) escape();
  });

  // What is being typed is taken first. Dash and the grid report it a moment later.
  function runFromKeyboard(event) {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.stopPropagation();
    announce("commit");
    setTimeout(clicks.run, MS_TO_REPORT);
  }
  document.addEventListener("keydown", runFromKeyboard, { capture: true });

  Object.assign(clicks, {
    present: () => present(!has("presenting")),
    "settings-toggle": () => showSettings(!has("shows-settings")),
    "watch-cranes": () => showTab("cranes"),
  });
})(rackplan);
