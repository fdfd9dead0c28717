// Background jobs: a search, a plan or a fetch of terrain starts at a click, and sampling whenever a page lacks its samples.
//
// A job that finds no free slot stays "running" and asks again. Results never come this way;
// callbacks/jobs.py says how the page gets them.

import { isIdle, send, state, subscribe, update } from "./session.js";

const DEBOUNCE_MS = 300;
const RESULT_TIMEOUT_MS = 1500;
const RETRY_MS = 2000;
/** @type {Record<string, string>} */
const CAUSES = {
  "no-worker": "The server has no worker for long jobs just now.",
  "no-redis": "The server's job queue is not answering.",
};
/** @type {Record<string, ReturnType<typeof setTimeout> | undefined>} */
const timers = {};
let lastId = 0;

/** Dash ends the earlier job of this kind. @param {JobKind} kind @param {string} key @param {string} token */
export function start(kind, key, token, stage = "Starting") {
  const id = ++lastId;
  clearTimeout(timers[kind]);
  update({ jobs: { ...state.jobs, [kind]: { id, key, token, phase: "running", share: 0, stage } } });
  dash_clientside.set_props(`${kind}-request`, { data: { kind, id, key, token } });
}

/** @param {JobKind} kind @param {number | undefined} id */
function running(kind, id = state.jobs[kind]?.id) {
  const job = state.jobs[kind];
  return job?.phase === "running" && job.id === id ? job : undefined;
}

/** @param {JobKind} kind @param {number | undefined} id @param {Partial<Job>} changes */
function change(kind, id, changes) {
  const job = running(kind, id);
  if (job) update({ jobs: { ...state.jobs, [kind]: { ...job, ...changes } } });
}

/** @param {JobKind} kind @param {Job["phase"]} phase */
export function cancel(kind, phase = "cancelled") {
  const id = state.jobs[kind]?.id;
  change(kind, id, { phase });
  dash_clientside.set_props(`${kind}-cancel`, { data: id });
}

export function sample() {
  if (state.page?.sampling) start("sampling", state.page.sampling.key, state.page.token);
}

// One try for each key, so that a cancelled or failed run waits for the user.
const isSamplingDue = () => state.page?.sampling && state.page.sampling.key !== state.jobs.sampling?.key && isIdle();

subscribe(() => {
  // A search for a scenario that the page has left would only take a core from the next one.
  const keys = { search: state.page?.design?.key, plan: state.page?.plan?.key, fetch: state.page?.site?.fetchKey };
  for (const kind of /** @type {const} */ (["search", "plan", "fetch"])) {
    const job = running(kind);
    if (job && keys[kind] && keys[kind] !== job.key && isIdle()) cancel(kind, "outdated");
  }
  if (timers.debounce || !isSamplingDue()) return;
  timers.debounce = setTimeout(() => {
    delete timers.debounce;
    if (isSamplingDue()) sample();
  }, DEBOUNCE_MS);
});

/** The clientside callbacks that callbacks/jobs.py names. */
export const jobCallbacks = {
  /** @param {{ kind: JobKind, id: number, share: number, stage: string } | null} report */
  progress(report) {
    if (!report) return;
    change(report.kind, report.id, { share: report.share, stage: report.stage });
    clearTimeout(timers[report.kind]);
  },
  /** @param {{ kind: JobKind, id: number, ending: string, limit: number, cause?: string } | null} report */
  result(report) {
    if (!report) return;
    const { kind, id, ending, limit, cause = CAUSES[ending] } = report;
    if (ending !== "busy") {
      const applies = kind === "fetch" || (kind === "plan" && state.route.page === "plan");
      send({ type: applies && ending === "done" && running(kind, id) ? `apply-${kind}` : "refresh" });
      return change(kind, id, { phase: ending === "done" ? "done" : "failed", cause });
    }
    const stage = `The server is at its limit of ${limit} long job${limit > 1 ? "s" : ""}. Yours starts when one ends`;
    change(kind, id, { stage, isWaiting: true });
    setTimeout(() => {
      const job = running(kind, id);
      if (job) start(kind, job.key, job.token, stage);
    }, RETRY_MS * (0.75 + Math.random() / 2));
  },
  /** A job that was killed ends without a result. @param {{ kind?: JobKind, ended?: JobKind }} report */
  running({ kind, ended }) {
    clearTimeout(timers[kind ?? ended ?? ""]);
    if (!ended) return;
    const id = state.jobs[ended]?.id;
    const fail = () => state.jobs[ended]?.isWaiting || change(ended, id, { phase: "failed" });
    timers[ended] = setTimeout(fail, RESULT_TIMEOUT_MS);
  },
};
