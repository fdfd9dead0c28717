// The entry point: gives Dash our widgets and clientside callbacks, and listens to the window.

import { routeInAddress } from "./address.js";
import { followUpCallbacks } from "./follow_ups.js";
import * as jobs from "./jobs.js";
import * as session from "./session.js";
import { onKeyDown } from "./shortcuts.js";
import * as chartDialog from "./widgets/chart_dialog.js";
import * as charts from "./widgets/charts.js";
import * as design from "./widgets/design.js";
import * as field from "./widgets/field.js";
import * as flightLog from "./widgets/flight_log.js";
import * as hardware from "./widgets/hardware.js";
import * as learn from "./widgets/learn.js";
import * as modeEditor from "./widgets/mode_editor.js";
import * as parameterSearch from "./widgets/parameter_search.js";
import * as plan from "./widgets/plan.js";
import * as planForm from "./widgets/plan_form.js";
import * as planMap from "./widgets/plan_map.js";
import * as player from "./widgets/player.js";
import * as plot from "./widgets/plot.js";
import * as results from "./widgets/results.js";
import * as slides from "./widgets/slides.js";
import * as terrainImport from "./widgets/terrain_import.js";
import * as tools from "./widgets/tools.js";
import * as views from "./widgets/views.js";

/** @param {Reply} reply */
function startJobs(reply) {
  const { design, plan, site, token = "" } = reply.page ?? {};
  if (reply.search && design && !design.refusal) jobs.start("search", design.key, token);
  if (reply.plan && plan && !plan.refusal) jobs.start("plan", plan.key, token);
  if (reply.fetch && site?.fetchKey) jobs.start("fetch", site.fetchKey, token);
}

/** Dash calls this once the layout is ready. */
const start = () => void setTimeout(session.start, 0, startJobs);

const widgets = [
  chartDialog,
  charts,
  design,
  field,
  flightLog,
  hardware,
  learn,
  modeEditor,
  parameterSearch,
  plan,
  planForm,
  planMap,
  player,
  plot,
  results,
  slides,
  terrainImport,
  tools,
  views,
];
globalThis.backhaul_widgets = Object.assign({}, ...widgets);
globalThis.dash_clientside = {
  ...globalThis.dash_clientside,
  backhaul: { start, ...followUpCallbacks, ...jobs.jobCallbacks },
};

// Back, Forward and a dcc.Link change the page. The scenario stays; Undo takes that back.
for (const type of ["popstate", "_dashprivate_pushstate"]) addEventListener(type, () => session.show(routeInAddress()));
for (const type of ["pointerup", "pointercancel"]) addEventListener(type, session.endDrag);
addEventListener("scroll", () => document.body.classList.toggle("scrolled", scrollY > 90));
addEventListener("keydown", onKeyDown);
addEventListener("click", ({ target }) => {
  const type = target instanceof Element && target.closest("[data-action]")?.getAttribute("data-action");
  if (type) session.send({ type });
});
