// The page's state. The scenario lives here, as the token of its share link.

import { addressOf, isBlankPlan, routeInAddress, tokenInAddress } from "./address.js";
import { config } from "./config.js";
import { RequestQueue } from "./queue.js";
import { useSyncExternalStore } from "./react.js";
import { roundTrip } from "./round_trip.js";

const LAST_GOOD_KEY = "backhaul.lastGood";
const APPEARANCE_KEY = "backhaul.look";
const UNDO_STEPS = 200;
const RETRY_MS = 2000;
const PUBLISH_MS = 150;
const LINK_UNOPENED =
  "The server failed to open this link, so the page shows the default scenario. Reload to try again.";
const SAFE_VALUES = { type: "safe-values" };

const saved = withStorage("localStorage", (storage) => JSON.parse(storage.getItem(APPEARANCE_KEY) ?? ""));
const dark = Boolean(saved?.dark ?? matchMedia("(prefers-color-scheme: dark)").matches);
const narrow = matchMedia("(max-width: 900px)");
narrow.addEventListener("change", () => update({ isNarrow: narrow.matches }));
/** @type {SessionState} */
export const state = {
  page: null,
  pending: {},
  errors: {},
  gesture: null,
  history: [],
  future: [],
  route: routeInAddress(),
  appearance: { dark, presenting: Boolean(saved?.presenting) },
  jobs: {},
  fixes: null,
  best: null,
  predictions: {},
  pointedDeg: null,
  enlarged: null,
  isNarrow: narrow.matches,
  terrainImport: null,
  notice: null,
  offline: false,
};
/** @type {Set<() => void>} */
const listeners = new Set();
/** @type {(reply: Reply) => void} */
let onReply = () => {};
let dragging = false;
/** @type {object | null} */
let unpublished = null;
/** The address keeps such a link until the user makes a change. */
let isLinkUnopened = false;
/** The notice tells of a wait, and so ends with the next reply. */
let isNoticePassing = false;
/** @type {ReturnType<typeof setTimeout> | undefined} */
let retryTimer;
/** @type {boolean | undefined} */
let hasWebgl;

export const queue = new RequestQueue({
  post(request) {
    // WebGL is slow to start and to redraw, so only an enlarged 3-D chart uses it.
    const webgl = state.enlarged?.name === "pattern-3d" &&
      (hasWebgl ??= Boolean(document.createElement("canvas").getContext("webgl")));
    const actions = request.actions.map(({ gesture: _, ...action }) => action);
    /** @type {PageRequest} */
    const data = { ...request, actions, ...state.route, ...state.appearance, webgl };
    roundTrip(data).then((reply) => reply && receive(reply) && onReply(reply));
  },
  isExpensive: ({ actions }) =>
    state.page?.located || state.route.page !== "explore" || actions.some(({ type }) => type !== "edit"),
  isServerUp: () => fetch(`${config.root}health`, { method: "HEAD" }).then(({ ok }) => ok, () => false),
  report: (status) => status === "slow" ? document.body.classList.add("busy") : update({ offline: true }),
});

/** Returns the sentence in which /health names a fault, if it answers and has one. */
export const serverFault = (uploadBytes = 0) =>
  fetch(`${config.root}health?upload_bytes=${uploadBytes}`).then((reply) => reply.json()).then(
    ({ detail }) => `${detail ?? ""}`,
    () => "",
  );

export const isIdle = () => !dragging && !queue.inFlight && !queue.waiting.length;

/** The address of a route, or else one that restores this page. @param {Route} [route] */
export function address(route) {
  const token = state.page?.token;
  const page = state.route.page === "plan" && !token ? "site" : state.route.page;
  return addressOf(route ?? { ...state.route, page }, token);
}

function applyAppearance() {
  const classes = { ...state.appearance, compact: state.isNarrow || state.appearance.presenting };
  for (const [name, isOn] of Object.entries(classes)) document.documentElement.classList.toggle(name, isOn);
}
applyAppearance(); // before the layout is first drawn

/** @param {Partial<SessionState>} changes */
export function update(changes) {
  Object.assign(state, changes);
  applyAppearance();
  document.body.classList.toggle("offline", state.offline);
  document.body.dataset.idle = `${isIdle()}`;
  listeners.forEach((listener) => listener());
}

/** @param {() => void} listener */
export function subscribe(listener) {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** A React hook for a part of the state. @template T @param {(state: SessionState) => T} select */
export const useSession = (select) => useSyncExternalStore(subscribe, () => select(state));

/** @template T @param {Record<string, T>} object @param {unknown[]} keys */
export const without = (object, keys) =>
  Object.fromEntries(Object.entries(object).filter(([key]) => !keys.includes(key)));

/** @template T @param {"localStorage" | "sessionStorage"} kind @param {(storage: Storage) => T} use */
function withStorage(kind, use) {
  try {
    return use(globalThis[kind]);
  } catch {
    return null; // a browser may forbid storage; the page then forgets its theme and last good link
  }
}

/** @param {keyof SessionState["appearance"]} name */
export function toggleAppearance(name) {
  state.appearance = { ...state.appearance, [name]: !state.appearance[name] };
  withStorage("localStorage", (storage) => storage.setItem(APPEARANCE_KEY, JSON.stringify(state.appearance)));
  send({ type: "refresh" });
}

/** @param {string[]} from @param {string[]} to @param {string} token @returns {Action} */
function stepBetween(from, to, token) {
  if (from.length) to.push(token);
  return { type: "link", token: from.pop() ?? token };
}

/** @param {SessionState["enlarged"]} enlarged */
export function enlarge(enlarged) {
  const changesFigure = (enlarged ?? state.enlarged)?.name === "pattern-3d";
  update({ enlarged });
  if (changesFigure) send({ type: "refresh" });
}

function flush() {
  const { page } = state;
  if (queue.inFlight || !page || (!queue.waiting.length && (dragging || page.axesFit))) return;
  let actions = queue.nextActions();
  // Each move of a gesture starts from the gesture's first token. So moving a slider back undoes
  // any re-spacing, and the whole gesture is one step of Undo.
  const token = actions[0]?.gesture ? (actions[0].gesture.token ??= page.token) : page.token;
  if (actions[0]?.type === "undo") actions = [stepBetween(state.history, state.future, token)];
  if (actions[0]?.type === "redo") actions = [stepBetween(state.future, state.history, token)];
  queue.send({ token, actions, heldAxes: dragging ? page.axes : null });
}

/** @param {Action[]} actions */
export function send(...actions) {
  actions.forEach((action) => queue.push(action));
  flush();
  update(actions.some(({ gesture, type }) => !gesture && type !== "refresh") ? { gesture: null } : {});
}

/** @param {string} key @param {string | number} value @param {Gesture} [gesture] */
export function edit(key, value, gesture) {
  state.pending[key] = value;
  send({ type: "edit", key, value, gesture, lesson: state.page?.lesson?.name });
}

/** @param {string} key @param {number} value */
export function slide(key, value) {
  if (state.gesture?.key !== key) state.gesture = { key };
  edit(key, value, state.gesture);
}

/** @param {string} key */
export function beginDrag(key) {
  dragging = true;
  update({ gesture: { key } });
}

export function endDrag() {
  if (!dragging) return;
  dragging = false;
  remember();
  send();
}

/** Opens a page or a view, and adds it to the browser's history. @param {Route} route @param {Action} [action] */
export function go(route, action) {
  const isNewLesson = route.page === "learn" && route.options.view !== state.route.options.view;
  if (route.page !== state.route.page || isNewLesson) history.pushState(null, "", address(route));
  // A scenario that the user has touched is never changed by opening a page.
  const isNewPlan = route.page === "plan" && state.route.page !== "plan" && state.page?.token === "" && isIdle();
  show(route, action ?? (isNewPlan ? SAFE_VALUES : undefined));
}

/** @param {Route} route @param {Action} action */
export function show(route, action = { type: "refresh" }) {
  // A gesture and an error belong to the scenario on show, and each lesson has its own.
  if ([route.page, state.route.page].includes("learn")) Object.assign(state, { gesture: null, errors: {} });
  state.route = route;
  send(action);
}

// Browsers limit how often the address may change, so this waits for the end of a drag.
function remember() {
  if (dragging || !state.page) return;
  const { token } = state.page;
  if ((isLinkUnopened &&= !token)) return;
  history.replaceState(null, "", address());
  withStorage("sessionStorage", (storage) => storage.setItem(LAST_GOOD_KEY, token));
}

/** @param {(reply: Reply) => void} afterReply */
export function start(afterReply) {
  onReply = afterReply;
  const token = tokenInAddress();
  const lastGood = token && withStorage("sessionStorage", (storage) => storage.getItem(LAST_GOOD_KEY));
  queue.send({ token: lastGood ?? "", actions: [isBlankPlan() ? SAFE_VALUES : { type: "link", token }] });
  update({});
}

/** The first request was refused. Without a reply that holds a page, no control works. @param {Batch} refused */
function openWithoutLink(refused) {
  const request = { token: "", actions: [{ type: "refresh" }] };
  isLinkUnopened = Boolean(tokenInAddress());
  if (refused.actions[0]?.type === "refresh") setTimeout(() => queue.send(request), RETRY_MS);
  else queue.send(request);
}

/** @returns {Notice | null} */
const openingNotice = () => isLinkUnopened ? { kind: "error", text: LINK_UNOPENED } : null;

/** @param {Batch} request @param {PageState} page */
function recordUndoStep({ token, actions: [first] }, page) {
  if (page.token === token || first?.type === "link" || first?.gesture?.isRecorded) return;
  state.future = [];
  if (first?.gesture) first.gesture.isRecorded = true;
  state.history = [...state.history, token].slice(-UNDO_STEPS);
}

/**
 * An error names the field's range and its value in use, so it lasts as long as they do.
 * @param {Reply} reply @param {Action[]} edits
 */
function errorsAfter({ page, replaced, fieldErrors }, edits) {
  /** @param {PageState | null} of @param {string} key */
  const facts = (of, key) => JSON.stringify([of?.values[key], of?.limits[key]]);
  const stale = Object.keys(state.errors).filter((key) =>
    replaced || (page && facts(page, key) !== facts(state.page, key))
  );
  const errors = without(state.errors, [...stale, ...edits.map(({ key }) => key)]);
  for (const { key = "", value } of edits) if (fieldErrors?.[key]) errors[key] = { value, message: fieldErrors[key] };
  return errors;
}

/** Dash takes a while to tell its components, so that waits until the charts are painted. @param {object} data */
function publishScenario(data) {
  const isWaiting = unpublished !== null;
  unpublished = data;
  if (isWaiting) return;
  setTimeout(() => {
    dash_clientside.set_props("scenario", { data: unpublished });
    unpublished = null;
  }, PUBLISH_MS);
}

/** Applies a reply, and returns whether it answers the request in flight. @param {Reply} reply */
function receive(reply) {
  const request = queue.finish(reply.id);
  if (!request) return false;
  if (!reply.page && (reply.retry || !state.page)) {
    if (reply.retry) queue.askAgain(request);
    else openWithoutLink(request);
    isNoticePassing = true;
    update({ notice: reply.notice, offline: false });
    return false;
  }
  const edits = request.actions.filter(({ type }) => type === "edit");
  const answered = edits.map(({ key }) => key).filter((key) => !queue.waiting.some((action) => action.key === key));
  const page = reply.page ?? (state.page && { ...state.page, axesFit: true });
  // A notice describes the scenario that it came with.
  const isNoticeCurrent = page?.token === state.page?.token && !isNoticePassing;
  const notice = reply.notice ?? (isNoticeCurrent ? state.notice : null) ?? (state.page ? null : openingNotice());
  isNoticePassing = Boolean(reply.retry);
  clearTimeout(retryTimer);
  if (reply.retry) retryTimer = setTimeout(() => state.notice === notice && send({ type: "refresh" }), RETRY_MS);
  Object.assign(state, { errors: errorsAfter(reply, edits), page, notice, pending: without(state.pending, answered) });

  const { classList, dataset } = document.body;
  classList.remove("busy");
  if (reply.page) {
    const { name, method, values, pinned, scenario } = reply.page;
    recordUndoStep(request, reply.page);
    classList.toggle("chain", Number(values["path.relays"]) > 1);
    classList.toggle("pinned", pinned);
    Object.assign(dataset, { page: name, method, gas: values["atmosphere.model"] });
    publishScenario(scenario);
  }
  if (reply.preview && state.terrainImport) state.terrainImport = { ...state.terrainImport, preview: reply.preview };
  if (reply.view) state.route = { ...state.route, options: { view: reply.view } };
  remember();
  flush();
  update({ offline: false });
  return true;
}
