// Lets a script call a service of components/state/callbacks.py, or upload a file.
(({ tell, newToken, orNull, requests }) => {
  const BROWSER = "rackplan.browser";
  // A shared server lists a site only for the browsers that have made or opened it.
  const browser = orNull(() => localStorage.getItem(BROWSER)) ?? newToken();
  orNull(() => localStorage.setItem(BROWSER, browser));
  const tab = newToken();
  let underWay = 0;

  // Gives the `answer`, or the `errors` of a refusal, or why it is `unsaved`. Throws a fault of `requests`.
  async function post(path, body, type, options) {
    const headers = { "X-Rackplan-Browser": browser, "Content-Type": type };
    return (await requests.send(path, { method: "POST", headers, body, ...options })).json();
  }

  const call = (service, ref, question, options) =>
    post(`_services/${service}`, JSON.stringify({ tab, ref, question }), "application/json", options);

  const toldAsError = (lines) => tell("error", lines);

  // The answer is null if there is none, and `onFailure` then gets the reason.
  async function answerOf(request, onFailure = toldAsError) {
    underWay += 1;
    try {
      const { answer = null, errors, unsaved } = await request();
      if (errors || unsaved) onFailure(errors ?? [`${unsaved} Nothing was changed.`]);
      return answer;
    } catch (fault) {
      onFailure([`${fault.message} Nothing was changed.`]);
      return null;
    } finally {
      underWay -= 1;
    }
  }

  // The question is about the site that is open now, with all the changes that were made before it.
  function ask(service, question, onFailure) {
    const ref = rackplan.site.ref();
    return answerOf(() => rackplan.site.whenSaved().then(() => call(service, ref, question)), onFailure);
  }

  // For a task that only brings the page up to date: one runs at a time, and at most one waits.
  function latestOnly(task) {
    let [isRunning, isWanted] = [false, false];
    return async () => {
      isWanted = true;
      if (isRunning) return;
      [isRunning, underWay] = [true, underWay + 1];
      try {
        // Changes that come at the same moment need only one run.
        await Promise.resolve();
        while (isWanted) {
          isWanted = false;
          await task();
        }
      } finally {
        [isRunning, underWay] = [false, underWay - 1];
      }
    };
  }

  const sendFile = (file, onFailure) => answerOf(() => post("_uploads", file, "application/octet-stream"), onFailure);
  // Dash passes on only what differs from the last download.
  const download = (file) => file && rackplan.store("download", { ...file, stamp: Date.now() });

  Object.assign(rackplan, { call, answerOf, ask, latestOnly, sendFile, download, isAsking: () => underWay > 0 });
})(rackplan);
