// Starts the backtest with the order lines that the browser holds.
window.dash_clientside.cranes = {
  startBacktest(clicks, lines, planUntil, shiftHours) {
    const options = { lines, plan_until: planUntil || null, shift_hours: rackplan.typed(shiftHours) };
    rackplan.jobs.start("study", "backtest", { options });
  },
};
