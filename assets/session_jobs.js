// Background work: a search starts at a click, and sampling whenever a page lacks its samples.
//
// A job has the key of the problem that it solves, and a phase: running, done, cancelled,
// outdated or failed. One that the server has no room for stays running, and asks again. Its result
// never comes this way; callbacks/jobs.py says how the page gets it.
(function () {
  "use strict";

  const session = window.backhaulSession;
  const SETTLE_MS = 300;
  const LAST_WORD_MS = 1500;
  const ASK_AGAIN_MS = 2000;
  const CAUSES = {
    "no-worker": "The server has no worker for long jobs just now.",
    "no-redis": "The server's job queue is not answering.",
  };
  let lastId = 0;
  let settling = null;
  let endings = {};

  const jobOf = (kind) => session.current().jobs[kind];
  const signal = (store, data) => window.dash_clientside.set_props(store, { data });

  // Dash ends a kind's earlier job when a new one starts.
  function start(kind, key, token, stage = "Starting") {
    const id = ++lastId;
    clearTimeout(endings[kind]);
    session.setJob(kind, { id, key, token, phase: "running", share: 0, stage });
    signal(`${kind}-request`, { kind, id, key, token });
  }

  function waitForRoom({ kind, id, limit }) {
    const stage = `The server is at its limit of ${limit} long job${limit > 1 ? "s" : ""}. Yours starts when one ends`;
    change(kind, id, { stage, isWaiting: true });
    setTimeout(() => {
      const job = jobOf(kind);
      if (job.id === id && job.phase === "running") start(kind, job.key, job.token, stage);
    }, ASK_AGAIN_MS * (0.75 + Math.random() / 2));
  }

  function change(kind, id, changes) {
    const job = jobOf(kind);
    if (job?.id === id && job.phase === "running") session.setJob(kind, { ...job, ...changes });
  }

  function sample() {
    const { page } = session.current();
    start("sampling", page.sampling.key, page.token);
  }

  // One try for each key, so that a cancelled or failed run waits for the user.
  session.subscribe(() => {
    const isDue = () => {
      const wanted = session.current().page?.sampling;
      return wanted && wanted.key !== jobOf("sampling")?.key && session.isSettled();
    };
    if (settling || !isDue()) return;
    settling = setTimeout(() => {
      settling = null;
      if (isDue()) sample();
    }, SETTLE_MS);
  });

  function cancel(kind, phase = "cancelled") {
    const { id } = jobOf(kind);
    change(kind, id, { phase });
    signal(`${kind}-cancel`, id);
  }

  // A search for a problem that the page has left would only take a core from the next one.
  session.subscribe(() => {
    const [job, design] = [jobOf("search"), session.current().page?.design];
    const isLeft = job?.phase === "running" && design && design.key !== job.key;
    if (isLeft && session.isSettled()) cancel("search", "outdated");
  });

  window.backhaulJobs = {
    sample,
    search({ design, token }) {
      if (design && !design.refusal) start("search", design.key, token);
    },
    cancel,
  };

  window.dash_clientside.backhaulJobs = {
    progress(report) {
      if (report) change(report.kind, report.id, { share: report.share, stage: report.stage });
      if (report) clearTimeout(endings[report.kind]);
    },
    result(report) {
      if (!report) return;
      if (report.ending === "busy") return void waitForRoom(report);
      session.send({ type: "refresh" });
      change(report.kind, report.id, { phase: report.ending === "done" ? "done" : "failed", cause: CAUSES[report.ending] });
    },
    // A job that was killed ends without a result.
    running({ kind, ended }) {
      clearTimeout(endings[kind ?? ended]);
      if (!ended) return;
      const id = jobOf(ended)?.id;
      endings[ended] = setTimeout(() => jobOf(ended).isWaiting || change(ended, id, { phase: "failed" }), LAST_WORD_MS);
    },
  };
})();
