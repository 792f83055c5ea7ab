// Lets a script call a `service` of components/state/callbacks.py.
(({ store, tell, taskQueue, requests }) => {
  // These services only describe the current state, so a new question replaces one that is under
  // way, which is then never answered. Questions to any other service wait for their turn.
  const LATEST_ONLY = new Set(["check", "preview", "sample", "stored"]);
  const queues = new Map();
  const underWay = {};
  let questions = 0;

  function send(service, question) {
    const number = ++questions;
    store(`${service}-question`, { number, question });
    return new Promise((resolve) => (underWay[service] = { number, resolve }));
  }

  function queueOf(service) {
    if (!queues.has(service)) {
      queues.set(service, taskQueue());
      requests.onFailure(`${service}-answer.data`, (cause) => {
        tell("error", `${cause} Nothing was changed. Please try again.`);
        underWay[service].resolve(null);
      });
    }
    return queues.get(service);
  }

  // If the service refuses, its message is shown and the answer is null.
  const ask = (service, question) =>
    LATEST_ONLY.has(service) ? send(service, question) : queueOf(service)(() => send(service, question));

  window.dash_clientside.services = {
    answered({ service, number, answer, errors }) {
      if (underWay[service]?.number !== number) return;
      if (errors) tell("error", errors);
      underWay[service].resolve(answer ?? null);
    },
  };
  Object.assign(rackplan, { ask, isAsking: () => [...queues.values()].some((queue) => !queue.isEmpty()) });
})(rackplan);
