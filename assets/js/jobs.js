// Background jobs: a search, a plan or a fetch of terrain starts at a click, and sampling whenever a page lacks its samples.
//
// A job that finds no free slot stays "running" and asks again, with the ticket that holds its place.
// Results never come this way; callbacks/jobs.py says how the page gets them.

import { isIdle, queue, send, serverFault, state, subscribe, update } from "./session.js";

const DEBOUNCE_MS = 300;
const RESULT_TIMEOUT_MS = 1500;
const RETRY_MS = 750;
const SILENCE_MS = 10000; // Dash stops polling, and reports nothing, once a poll has failed
const SILENT = "The server stopped answering before it was done.";
/** @type {Record<string, ReturnType<typeof setTimeout> | undefined>} */
const timers = {};
let lastId = 0;

/** Dash ends the earlier job of this kind. @param {JobKind} kind @param {string} key @param {string} token */
export function start(kind, key, token) {
  const ticket = crypto.getRandomValues(new Uint32Array(4)).join("-");
  request(kind, { key, token, ticket, stage: "Starting" });
}

/** @param {JobKind} kind @param {Pick<Job, "key" | "token" | "ticket" | "stage">} job */
function request(kind, { key, token, ticket, stage }) {
  const id = ++lastId;
  update({ jobs: { ...state.jobs, [kind]: { id, key, token, ticket, phase: "running", share: 0, stage } } });
  failIfSilent(kind);
  dash_clientside.set_props(`${kind}-request`, { data: { kind, id, key, token, ticket } });
}

/** @param {JobKind} kind */
const failIfSilent = (kind) => failAfter(kind, queue.wasSlow ? 2 * SILENCE_MS : SILENCE_MS, SILENT);

/** Fails a job unless it is heard of in time. @param {JobKind} kind @param {number} delayMs @param {string} [cause] */
function failAfter(kind, delayMs, cause) {
  const id = state.jobs[kind]?.id;
  clearTimeout(timers[kind]);
  timers[kind] = setTimeout(async () => {
    if (!running(kind, id) || state.jobs[kind]?.isWaiting) return;
    change(kind, id, { cause });
    cancel(kind, "failed");
    const [fault, job] = [await serverFault(), state.jobs[kind]];
    if (fault && job && job.id === id) update({ jobs: { ...state.jobs, [kind]: { ...job, cause: fault } } });
  }, delayMs);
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
    const { kind, id, share, stage } = report;
    const job = running(kind, id);
    if (!job) return;
    if (job.share !== share || job.stage !== stage) change(kind, id, { share, stage });
    failIfSilent(kind);
  },
  /** @param {{ kind: JobKind, id: number, ending: string, limit: number, ahead: number, cause?: string } | null} report */
  result(report) {
    if (!report) return;
    const { kind, id, ending, limit, ahead, cause } = report;
    if (ending !== "busy") {
      const applies = kind === "fetch" || (kind === "plan" && state.route.page === "plan");
      send({ type: applies && ending === "done" && running(kind, id) ? `apply-${kind}` : "refresh" });
      return change(kind, id, { phase: ending === "done" ? "done" : "failed", cause });
    }
    const turn = ahead ? `Yours is number ${ahead + 1} in the queue` : "Yours starts when one ends";
    const stage = `The server is at its limit of ${limit} long job${limit > 1 ? "s" : ""}. ${turn}`;
    change(kind, id, { stage, isWaiting: true });
    setTimeout(() => {
      const job = running(kind, id);
      if (job) request(kind, job);
    }, RETRY_MS);
  },
  /** A job that was killed ends without a result. @param {{ kind?: JobKind, ended?: JobKind }} report */
  running({ kind, ended }) {
    if (kind) failIfSilent(kind);
    if (ended) failAfter(ended, RESULT_TIMEOUT_MS);
  },
};
