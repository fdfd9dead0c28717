// The request queue: one request in flight, and a slider's latest value wins.
//
// Without it, Dash would compute every position of a drag and drop all replies but the last.

const FIRST_TIMEOUT_MS = 4000;
const MAX_TIMEOUT_MS = 16000; // views, files and rain maps may take this long to load
const SLOW_MS = 1500;
const ASK_AGAIN_MS = 250;
const MAX_ACTIONS = 50; // in a request, as callbacks/answering.py allows

/**
 * @typedef {object} Transport
 * @property {(request: Batch & { id: number }) => void} post
 * @property {(request: Batch) => boolean} isExpensive Whether to allow it the longest timeout at once.
 * @property {() => Promise<boolean>} isServerUp
 * @property {(status: "slow" | "offline") => void} report
 */

export class RequestQueue {
  /** @type {Action[]} */
  waiting = [];
  /** @type {Batch | null} */
  inFlight = null;
  /** Whether the last reply was slow. Early retries would then only add to a crowded server's load. */
  wasSlow = false;
  #isSlow = false;
  #id = 0;
  /** @type {ReturnType<typeof setTimeout>[]} */
  #timers = [];

  /** @param {Transport} transport */
  constructor(transport) {
    this.transport = transport;
  }

  /** @param {Action} action */
  push(action) {
    if (action.gesture && this.waiting.at(-1)?.gesture === action.gesture) this.waiting.pop();
    this.waiting.push(action);
  }

  // A slider move, an Undo or a Redo is sent alone, since it starts from an earlier token.
  nextActions() {
    const firstAlone = this.waiting.findIndex((action) => action.gesture || ["undo", "redo"].includes(action.type));
    return this.waiting.splice(0, Math.min(firstAlone < 0 ? Infinity : firstAlone || 1, MAX_ACTIONS));
  }

  // A request holds all state, so a retry is safe.
  send(request = this.inFlight, timeoutMs = FIRST_TIMEOUT_MS) {
    if (!request) return;
    this.inFlight = request;
    if (this.wasSlow || this.transport.isExpensive(request)) timeoutMs = MAX_TIMEOUT_MS;
    const retry = () => {
      this.transport.report("offline");
      this.send(request, Math.min(2 * timeoutMs, MAX_TIMEOUT_MS));
    };
    this.#timers.forEach(clearTimeout);
    this.#timers = [setTimeout(retry, timeoutMs), setTimeout(() => this.#checkServer(), SLOW_MS)];
    this.transport.post({ ...request, id: ++this.#id });
  }

  /** Returns the request that a reply answers, or null for a stale reply. @param {number} id */
  finish(id) {
    if (id !== this.#id) return null;
    const answered = this.inFlight;
    this.#timers.forEach(clearTimeout);
    this.inFlight = null;
    [this.wasSlow, this.#isSlow] = [this.#isSlow, false];
    return answered;
  }

  /** Sends a request again in a moment, since the server is still working on it. @param {Batch} request */
  askAgain(request) {
    this.inFlight = request;
    this.#timers = [setTimeout(() => this.send(), ASK_AGAIN_MS)];
  }

  // Tells a slow server from one that is down, and retries as soon as that is back.
  async #checkServer(wasDown = false) {
    const id = this.#id;
    this.#isSlow = true;
    this.transport.report("slow");
    const isUp = await this.transport.isServerUp();
    if (!this.inFlight || id !== this.#id) return;
    if (isUp && wasDown) return this.send();
    if (!isUp) this.transport.report("offline");
    this.#timers.push(setTimeout(() => this.#checkServer(!isUp), SLOW_MS));
  }
}
