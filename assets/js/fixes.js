// Asks for a design's fixes once the page has been redrawn and the user has paused.

import { isIdle, state, subscribe, update } from "./session.js";

const PAUSE_MS = 300;
const TIMEOUT_MS = 20000; // Dash reports nothing if the server is gone
/** @type {ReturnType<typeof setTimeout> | undefined} */
let pause;
/** Set while a request is in flight. @type {ReturnType<typeof setTimeout> | undefined} */
let timeout;
let requests = 0;

const isDue = () => state.page?.fixesKey && state.page.fixesKey !== state.fixes?.key && isIdle() && !timeout;

function ask() {
  pause = undefined;
  timeout = setTimeout(receiveFixes, TIMEOUT_MS);
  const data = { id: ++requests, key: state.page?.fixesKey, token: state.page?.token };
  dash_clientside.set_props("fixes-request", { data });
}

subscribe(() => {
  if (isDue()) return void (pause ??= setTimeout(ask, PAUSE_MS));
  clearTimeout(pause);
  pause = undefined;
});

/** Without a key, the page asks again. @param {FixesReply} [reply] */
export function receiveFixes(reply) {
  clearTimeout(timeout);
  timeout = undefined;
  update(reply?.key ? { fixes: reply } : {});
}
