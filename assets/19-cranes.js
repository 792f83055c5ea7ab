// Starts the backtest with the order lines that the browser holds, and scrolls to its answer.
(({ byId, typed }) => {
  let awaited = false;

  window.dash_clientside.cranes = {
    startBacktest(clicks, lines, planUntil, shiftHours) {
      awaited = true;
      const options = { lines, plan_until: planUntil || null, shift_hours: typed(shiftHours) };
      rackplan.jobs.start("study", "backtest", { options });
    },
    bringIntoView() {
      if (awaited) requestAnimationFrame(() => byId("backtest-card").scrollIntoView({ block: "nearest" }));
      awaited = false;
    },
  };
})(rackplan);
