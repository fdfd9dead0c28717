// Asks for a design's fixes, and then for the best design, once the page is redrawn and the user has paused.

import { isIdle, state, subscribe, update } from "./session.js";

const PAUSE_MS = 300;
const TIMEOUT_MS = 20000; // Dash reports nothing if the server is gone
const KINDS = /** @type {const} */ (["fixes", "best"]);
/** @type {ReturnType<typeof setTimeout> | undefined} */
let pause;
/** Set while a request is in flight. @type {ReturnType<typeof setTimeout> | undefined} */
let timeout;
let requests = 0;

/** @param {typeof KINDS[number]} kind */
const wantedKey = (kind) => state.page?.[`${kind}Key`];
const due = () => isIdle() && !timeout && KINDS.find((kind) => wantedKey(kind) && wantedKey(kind) !== state[kind]?.key);

function ask() {
  const kind = due();
  pause = undefined;
  if (!kind) return;
  timeout = setTimeout(() => receive({}), TIMEOUT_MS);
  dash_clientside.set_props(`${kind}-request`, {
    data: { id: ++requests, key: wantedKey(kind), token: state.page?.token },
  });
}

subscribe(() => {
  if (due()) return void (pause ??= setTimeout(ask, PAUSE_MS));
  clearTimeout(pause);
  pause = undefined;
});

/** @param {Partial<SessionState>} changes */
function receive(changes) {
  clearTimeout(timeout);
  timeout = undefined;
  update(changes);
}

// After a reply without a key, the page asks again.
export const followUpCallbacks = {
  /** @param {FixesReply} reply */
  fixes: (reply) => receive(reply?.key ? { fixes: reply } : {}),
  /** @param {BestReply} reply */
  best: (reply) => receive(reply?.key ? { best: reply } : {}),
};
