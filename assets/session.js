// The page's state and its talk with the server.
//
// The scenario lives here, as the token of its share link. Dash would compute every position of
// a drag and then drop all replies but the last, so one request is in flight at a time and a
// slider's latest value wins.
(function () {
  "use strict";

  const LINK_PARAMETER = "s";
  const LAST_GOOD_KEY = "backhaul.lastGood";
  const FIRST_PATIENCE_MS = 4000;
  const LONGEST_PATIENCE_MS = 16000;

  let state = {
    page: null, // the last reply's values, limits, token and axes
    wanted: {}, // edits that are not answered yet, by field
    errors: {}, // refused text and the reason, by field
    gripped: null, // the field whose slider is being dragged
    notice: null,
    offline: false,
  };
  const listeners = new Set();
  let queue = [];
  let inFlight = null;
  let lastId = 0;
  let watchdog = null;
  let drag = null;

  function update(changes) {
    state = { ...state, ...changes };
    document.body.classList.toggle("offline", state.offline);
    document.body.classList.toggle("busy", inFlight !== null);
    listeners.forEach((listener) => listener());
  }

  function subscribe(listener) {
    listeners.add(listener);
    return () => listeners.delete(listener);
  }

  function without(object, keys) {
    return Object.fromEntries(Object.entries(object).filter(([key]) => !keys.includes(key)));
  }

  // Browsers may forbid storage; the page then only loses its fallback for a damaged link.
  function withStorage(use) {
    try {
      return use(window.sessionStorage);
    } catch (forbidden) {
      return null;
    }
  }

  function transmit(patienceMs) {
    inFlight.id = ++lastId;
    window.dash_clientside.set_props("request", { data: { ...inFlight } });
    clearTimeout(watchdog);
    // Dash reports nothing when the server is gone. Requests hold all state, so repeats are safe.
    watchdog = setTimeout(() => {
      update({ offline: true });
      transmit(Math.min(2 * patienceMs, LONGEST_PATIENCE_MS));
    }, patienceMs);
  }

  function flush() {
    if (inFlight || !state.page || (!queue.length && (drag || state.page.axesFit))) return;
    let token = state.page.token;
    const gesture = queue.length === 1 ? queue[0].gesture : null;
    if (gesture) {
      // Each step of a drag starts from where the drag began, so dragging back undoes re-spacing.
      token = gesture.token = gesture.token ?? token;
    } else if (drag) {
      drag.token = null;
    }
    const actions = queue.map((action) => without(action, ["gesture"]));
    inFlight = { token, actions, heldAxes: drag ? state.page.axes : null };
    queue = [];
    transmit(FIRST_PATIENCE_MS);
  }

  function send(...actions) {
    queue.push(...actions);
    flush();
    update({});
  }

  function edit(key, value) {
    const last = queue.at(-1);
    if (last?.key === key && typeof value === "number") queue.pop();
    state = { ...state, wanted: { ...state.wanted, [key]: value } };
    send({ type: "edit", key, value, gesture: drag });
  }

  function address() {
    const url = new URL(window.location.href);
    url.search = state.page.token ? `?${LINK_PARAMETER}=${state.page.token}` : "";
    return url.href;
  }

  function remember() {
    // Browsers limit how often the address may change, so it waits for the end of a drag.
    if (drag || !state.page) return;
    window.history.replaceState(null, "", address());
    withStorage((storage) => storage.setItem(LAST_GOOD_KEY, state.page.token));
  }

  function start() {
    const token = new URLSearchParams(window.location.search).get(LINK_PARAMETER);
    const lastGood = token ? withStorage((storage) => storage.getItem(LAST_GOOD_KEY)) : "";
    inFlight = { token: lastGood ?? "", actions: [{ type: "link", token: token ?? "" }] };
    transmit(FIRST_PATIENCE_MS);
    update({});
  }

  function receive(reply) {
    if (!reply) return void (lastId || setTimeout(start));
    if (reply.id !== inFlight?.id) return;
    clearTimeout(watchdog);
    const answered = inFlight.actions.filter((action) => action.type === "edit");
    inFlight = null;

    const keys = answered.map((action) => action.key);
    const errors = reply.replaced ? {} : without(state.errors, keys);
    for (const { key, value } of answered) {
      if (reply.fieldErrors?.[key]) errors[key] = { value, message: reply.fieldErrors[key] };
    }
    const settled = keys.filter((key) => !queue.some((action) => action.key === key));
    const page = reply.page ?? (state.page && { ...state.page, axesFit: true });
    // A notice speaks of the scenario that it came with.
    const notice = reply.notice ?? (page?.token === state.page?.token ? state.notice : null);
    const wanted = without(state.wanted, settled);
    state = { ...state, page, errors, notice, wanted, offline: false };

    document.body.classList.toggle("chain", page?.values["path.relays"] > 1);
    document.body.classList.toggle("pinned", Boolean(page?.pinned));
    remember();
    flush();
    update({});
  }

  function endDrag() {
    if (!drag) return;
    drag = null;
    state = { ...state, gripped: null };
    remember();
    send();
  }

  window.addEventListener("pointerup", endDrag);
  window.addEventListener("pointercancel", endDrag);
  document.addEventListener("click", (event) => {
    const button = event.target.closest("[data-action]");
    if (button) send({ type: button.dataset.action });
  });

  window.backhaulSession = {
    send,
    edit,
    address,
    beginDrag(key) {
      drag = {};
      update({ gripped: key });
    },
    retry: () => inFlight && transmit(FIRST_PATIENCE_MS),
    notify: (notice) => update({ notice }),
    dropError: (key) => update({ errors: without(state.errors, [key]) }),
    current: () => state,
    useSession: (select) => window.React.useSyncExternalStore(subscribe, () => select(state)),
  };

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.backhaul = {
    receive,
    moveDesign(click) {
      const point = click?.points?.[0];
      if (!point) return;
      send(
        { type: "edit", key: "path.orbit_centre_km", value: point.x },
        { type: "edit", key: "path.uav_height_km", value: point.y },
      );
      // Cleared, so that a second click on the same cell counts as a change.
      window.dash_clientside.set_props("feasible-region", { clickData: null });
    },
  };
})();
