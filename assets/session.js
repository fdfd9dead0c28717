// The page's state and its talk with the server.
//
// The scenario lives here, as the token of its share link. Dash would compute every position of
// a drag and then drop all replies but the last, so one request is in flight at a time and a
// slider's latest value wins.
(function () {
  "use strict";

  const place = window.backhaulAddress;
  const LAST_GOOD_KEY = "backhaul.lastGood";
  const LOOK_KEY = "backhaul.look";
  const FIRST_PATIENCE_MS = 4000;
  const LONGEST_PATIENCE_MS = 16000; // views, files and rain maps may take this long to begin with
  const SLOW_MS = 1500;
  const MOST_ACTIONS = 50; // in a request, as callbacks/page.py allows
  const UNDO_STEPS = 200;

  let state = {
    page: null, // the last reply's values, limits, token and axes
    wanted: {}, // edits that are not answered yet, by field
    errors: {}, // refused text and the reason, by field
    run: null, // the moves of one slider in a row: its key, and the token they began from
    history: [], // earlier tokens, for Undo
    route: place.route(), // the page that is asked for, and the choices of its view
    look: firstLook(),
    jobs: {}, // background work by kind; see session_jobs.js
    notice: null,
    offline: false,
  };
  const listeners = new Set();
  let queue = [];
  let inFlight = null;
  let lastId = 0;
  let watchdog = null;
  let checking = null;
  let dragging = false;
  let runInFlight = null;

  function update(changes) {
    state = { ...state, ...changes };
    for (const [name, isOn] of Object.entries(state.look)) document.documentElement.classList.toggle(name, isOn);
    document.body.classList.toggle("offline", state.offline);
    listeners.forEach((listener) => listener());
  }

  function subscribe(listener) {
    listeners.add(listener);
    return () => listeners.delete(listener);
  }

  function without(object, keys) {
    return Object.fromEntries(Object.entries(object).filter(([key]) => !keys.includes(key)));
  }

  // Browsers may forbid storage; the page then only forgets its look and its last good link.
  function withStorage(use, kind = "sessionStorage") {
    try {
      return use(window[kind]);
    } catch (forbidden) {
      return null;
    }
  }

  function firstLook() {
    const dark = window.matchMedia("(prefers-color-scheme: dark)").matches;
    const kept = withStorage((storage) => JSON.parse(storage.getItem(LOOK_KEY)), "localStorage");
    return { dark: Boolean(kept?.dark ?? dark), presenting: Boolean(kept?.presenting) };
  }

  function toggleLook(name) {
    state = { ...state, look: { ...state.look, [name]: !state.look[name] } };
    withStorage((storage) => storage.setItem(LOOK_KEY, JSON.stringify(state.look)), "localStorage");
    send({ type: "refresh" });
  }

  function transmit(patienceMs) {
    inFlight.id = ++lastId;
    const request = { ...inFlight, ...state.route, ...state.look, webgl: place.canDraw3d(state.route) };
    window.dash_clientside.set_props("request", { data: request });
    const isHeavy = inFlight.actions.some((action) => action.type !== "edit") || state.page?.located;
    if (isHeavy || state.route.page !== "explore") patienceMs = LONGEST_PATIENCE_MS;
    [watchdog, checking].forEach(clearTimeout);
    checking = setTimeout(checkServer, SLOW_MS);
    // Dash reports nothing when the server is gone. Requests hold all state, so repeats are safe.
    watchdog = setTimeout(() => {
      update({ offline: true });
      transmit(Math.min(2 * patienceMs, LONGEST_PATIENCE_MS));
    }, patienceMs);
  }

  // Tells a slow answer from a server that is gone, and asks again as soon as that is back.
  async function checkServer(wasGone = false) {
    const { id } = inFlight;
    document.body.classList.add("busy");
    const isUp = await fetch(place.health()).then(({ ok }) => ok, () => false);
    if (inFlight?.id !== id) return;
    if (isUp && wasGone) return void transmit(FIRST_PATIENCE_MS);
    if (!isUp) update({ offline: true });
    checking = setTimeout(checkServer, SLOW_MS, !isUp);
  }

  function flush() {
    if (inFlight || !state.page || (!queue.length && (dragging || state.page.axesFit))) return;
    // A run travels alone, and each of its steps starts from where it began. So moving a slider
    // back undoes any re-spacing, and the whole run is one step of Undo.
    const run = queue[0]?.run;
    const alone = run || queue[0]?.type === "undo";
    const next = queue.findIndex((action) => action.run || action.type === "undo");
    let actions = queue.splice(0, alone ? 1 : Math.min(next < 0 ? queue.length : next, MOST_ACTIONS));
    let before = state.page.token;
    if (run) before = run.token ??= before;
    if (actions[0]?.type === "undo") {
      actions = [{ type: "link", token: state.history.at(-1) ?? before }];
      state = { ...state, history: state.history.slice(0, -1) };
    }
    actions = actions.map((action) => without(action, ["run"]));
    inFlight = { token: before, actions, heldAxes: dragging ? state.page.axes : null };
    runInFlight = run ?? {};
    transmit(FIRST_PATIENCE_MS);
  }

  function send(...actions) {
    queue.push(...actions);
    if (actions.some((action) => !action.run && action.type !== "refresh")) state = { ...state, run: null };
    flush();
    update({});
  }

  function edit(key, value, run) {
    state = { ...state, wanted: { ...state.wanted, [key]: value } };
    send({ type: "edit", key, value, run, lesson: state.page?.lesson?.name });
  }

  function slide(key, value) {
    if (state.run?.key !== key) state = { ...state, run: { key } };
    if (queue.at(-1)?.run === state.run) queue.pop();
    edit(key, value, state.run);
  }

  function historyAfter({ token, actions }, page) {
    const isStep = page && page.token !== token && actions[0]?.type !== "link";
    if (!isStep || runInFlight.recorded) return state.history;
    runInFlight.recorded = true;
    return [...state.history, token].slice(-UNDO_STEPS);
  }

  // A refusal names the field's range and its value in use, so it lasts as long as they do.
  function errorsAfter(reply, answered) {
    const facts = (page, key) => JSON.stringify([page.values[key], page.limits[key]]);
    const outdated = Object.keys(state.errors).filter(
      (key) => reply.replaced || (reply.page && facts(reply.page, key) !== facts(state.page, key)),
    );
    const errors = without(state.errors, [...outdated, ...answered.map((action) => action.key)]);
    for (const { key, value } of answered) {
      if (reply.fieldErrors?.[key]) errors[key] = { value, message: reply.fieldErrors[key] };
    }
    return errors;
  }

  function address(route = state.route) {
    return place.address(route, state.page?.token);
  }

  function go(route, action) {
    const isNewLesson = route.page === "learn" && route.options.view !== state.route.options.view;
    if (route.page !== state.route.page || isNewLesson) window.history.pushState(null, "", address(route));
    show(route, action);
  }

  function show(route, action = { type: "refresh" }) {
    // A slider's run and a refusal belong to the scenario on show, which a lesson changes.
    const isOther = [route.page, state.route.page].includes("learn");
    state = { ...state, route, ...(isOther && { run: null, errors: {} }) };
    send(action);
  }

  function remember() {
    // Browsers limit how often the address may change, so it waits for the end of a drag.
    if (dragging || !state.page) return;
    window.history.replaceState(null, "", address());
    withStorage((storage) => storage.setItem(LAST_GOOD_KEY, state.page.token));
  }

  function start() {
    const token = place.token();
    const lastGood = token ? withStorage((storage) => storage.getItem(LAST_GOOD_KEY)) : "";
    inFlight = { token: lastGood ?? "", actions: [{ type: "link", token: token ?? "" }] };
    transmit(FIRST_PATIENCE_MS);
    update({});
  }

  function receive(reply) {
    if (!reply) return void (lastId || setTimeout(start));
    if (reply.id !== inFlight?.id) return;
    [watchdog, checking].forEach(clearTimeout);
    document.body.classList.remove("busy");
    const answered = inFlight.actions.filter((action) => action.type === "edit");
    const history = historyAfter(inFlight, reply.page);
    const errors = errorsAfter(reply, answered);
    inFlight = null;

    const keys = answered.map((action) => action.key);
    const settled = keys.filter((key) => !queue.some((action) => action.key === key));
    const page = reply.page ?? (state.page && { ...state.page, axesFit: true });
    // A notice speaks of the scenario that it came with.
    const notice = reply.notice ?? (page?.token === state.page?.token ? state.notice : null);
    const wanted = without(state.wanted, settled);
    state = { ...state, page, history, errors, notice, wanted, offline: false };

    document.body.classList.toggle("chain", page?.values["path.relays"] > 1);
    document.body.classList.toggle("pinned", Boolean(page?.pinned));
    if (page) Object.assign(document.body.dataset, { page: page.name, method: page.method, gas: page.values["atmosphere.model"] });
    if (reply.view) state = { ...state, route: { ...state.route, options: { view: reply.view } } };
    if (reply.search) window.backhaulJobs.search(page);
    remember();
    flush();
    update({});
  }

  function endDrag() {
    if (!dragging) return;
    dragging = false;
    remember();
    send();
  }

  // Back and Forward turn the page; the scenario stays, and Undo takes that back.
  window.addEventListener("popstate", () => show(place.route()));
  window.addEventListener("pointerup", endDrag);
  window.addEventListener("pointercancel", endDrag);
  document.addEventListener("click", (event) => {
    const button = event.target.closest("[data-action]");
    if (button) send({ type: button.dataset.action });
  });

  window.backhaulSession = {
    send,
    edit,
    slide,
    address,
    go,
    toggleLook,
    subscribe,
    setJob: (kind, job) => update({ jobs: { ...state.jobs, [kind]: job } }),
    isSettled: () => !dragging && !inFlight && !queue.length,
    beginDrag(key) {
      dragging = true;
      update({ run: { key } });
    },
    retry: () => inFlight && transmit(FIRST_PATIENCE_MS),
    notify: (notice) => update({ notice }),
    dropError: (key) => update({ errors: without(state.errors, [key]) }),
    current: () => state,
    useSession: (select) => window.React.useSyncExternalStore(subscribe, () => select(state)),
  };

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.backhaul = { receive };
})();
