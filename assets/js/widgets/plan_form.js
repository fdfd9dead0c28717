// The Plan page's form: five steps, the planner, and the exports.

import { h } from "../react.js";
import * as session from "../session.js";
import { useSession } from "../session.js";
import { JobProgress } from "./design.js";
import { button, fieldError } from "./elements.js";
import { ChoiceField, NumberField, ValueBox } from "./field.js";
import { Directions, ModemChoice } from "./hardware.js";
import { useIsPresenting } from "./slides.js";
import { importTerrain } from "./terrain_import.js";
import { FileButton, Menu } from "./tools.js";

const OPEN_STEPS = 2;
const FETCH_HINT = "Download the Copernicus surface model round the link. Its server learns which area that is.";
const LOAD_HINT =
  "A profile (CSV, xlsx), a track (GPX, KML) or tiles (GeoTIFF, SRTM, DTED, ESRI ASCII), loose or zipped";
const REFUSED_VALUE = "A typed value was refused. Correct it, or press Esc in its box.";

// The results do not use a refused value, so they are not what the form shows.
const useHasRefusedValue = () => useSession((state) => Object.keys(state.errors).length > 0);

/** @param {string} type @param {string} text @param {Attributes} [more] */
const action = (type, text, more) => button(type, text, () => session.send({ type }), more);

/** @param {string} text @param {object} remedy */
const offer = (text, remedy) => text && h("div", { className: "offer" }, h("p", null, text), remedy);

/** @param {StationState & { end: string, title: string, hasTerrain: boolean }} props */
function Station({ end, title, reading, height, hasTerrain }) {
  const errors = useSession((state) => state.errors);
  /** @param {string} field @param {string} placeholder */
  const box = (field, placeholder) =>
    h(ValueBox, {
      name: `site.${end}.${field}`,
      id: `site.${end}.${field}`,
      "aria-label": `${title} ${field}`,
      placeholder,
    });
  const refusals = ["name", "coordinates"].map((field) => errors[`site.${end}.${field}`]?.message);
  return h(
    "div",
    { className: "station", id: `${end}-station` },
    h("b", null, title),
    box("name", "Name"),
    box("coordinates", "Coordinates or a map link"),
    refusals.map(fieldError),
    reading && h("p", null, reading),
    hasTerrain && h("p", null, height),
  );
}

/** @param {{ site: SiteState, plan: PlanState }} props */
function Sites({ site, plan }) {
  const lost = useSession((state) => state.page?.lostTerrain);
  const job = useSession((state) => state.jobs.fetch);
  const { hasTerrain, located, fetchKey } = site;
  const isFetching = job?.phase === "running";
  const fetching = {
    className: located && !hasTerrain ? "primary" : "",
    disabled: !located || isFetching,
    title: located ? FETCH_HINT : "Place both sites first",
  };
  const stopped = job?.key === fetchKey && job.phase === "failed" &&
    `Cannot fetch the terrain: ${job.cause ?? "it stopped before it was done."} The scenario is unchanged.`;
  return h(
    "div",
    { className: "sites" },
    h(Station, { end: "source", title: "Source", hasTerrain, ...site.stations.source }),
    h(Station, { end: "destination", title: "Destination", hasTerrain, ...site.stations.destination }),
    h(
      "div",
      { className: "actions" },
      fetchKey && action("fetch-terrain", "Fetch terrain", fetching),
      h(FileButton, {
        id: "load-terrain",
        text: "Load file",
        title: LOAD_HINT,
        multiple: true,
        onFiles: importTerrain,
      }),
      action("sample-terrain", "Example", { title: "Open a ready plan over a synthetic valley" }),
      (hasTerrain || lost) && action("remove-terrain", lost ? "Continue without terrain" : "Remove"),
    ),
    isFetching && h(JobProgress, { kind: "fetch", job }),
    stopped && h("p", { id: "fetch-failure", className: "field-error", role: "alert" }, stopped),
    h("p", { id: "terrain-summary" }, site.terrain),
    offer(plan.dropElevations, action("drop-elevations", "Drop the minimum elevations")),
  );
}

/** @typedef {Record<string, string>} Titles @param {{ radios: Titles, modems: Titles }} props */
function Radio({ radios, modems }) {
  const note = useSession((state) => state.page?.hardware.radioNote);
  const menu = { id: "plan-radio", label: "Radio set", className: "choice-field", other: "Your own" };
  return h(
    "div",
    { className: "radio" },
    h(Menu, { name: "radio", choices: radios, ...menu }),
    h("p", null, note, " The planner chooses the antennas' sizes. Their types and pointing errors are set on Explore."),
    h(ModemChoice, { id: "plan-modem", modems }),
    h(Directions, { id: "plan-directions" }),
  );
}

/** @param {PlanStep & { number: number, summary: string, lead: unknown, hasTerrain: boolean }} props */
function Step({ name, title, fields, choices, number, summary, lead, hasTerrain }) {
  const derived = useSession((state) => state.page?.settled) ?? {};
  // A projector has room for one step at a time. Details that share a name close each other.
  const isPresenting = useIsPresenting();
  const folding = isPresenting ? { name: "steps", open: number === 1 } : { open: number <= OPEN_STEPS };
  const inputs = fields
    .filter((field) => !derived[field.name] && (hasTerrain || !field.name.startsWith("site.")))
    .map((field) => h(NumberField, { key: field.name, ...field }));
  const menus = choices.map((each) => h(ChoiceField, { key: each.name, id: `plan-${each.name}`, ...each }));
  if (name === "sites") inputs.push(...menus.splice(0).filter(() => hasTerrain));
  // Of the sites' many numbers, a first plan needs only the distance.
  const inView = name !== "sites" ? inputs.length : derived["path.distance_km"] ? 0 : 1;
  const moreTitle = `${hasTerrain ? "Masts" : "Site heights"} and minimum elevations`;
  return h(
    "details",
    { id: `step-${name}`, className: "section step", ...folding },
    h("summary", null, `${number} ${title}`, h("small", { title: summary }, summary)),
    lead,
    inputs.slice(0, inView),
    inView < inputs.length && h("details", { className: "more" }, h("summary", null, moreTitle), inputs.slice(inView)),
    menus,
  );
}

/** @param {PlanState} plan @param {Job | undefined} job */
function plannerStatus({ key }, job) {
  if (job?.phase === "cancelled" && job.key === key) return "Planning was cancelled.";
  if (job?.phase === "failed" && job.key === key) {
    return `${job.cause ?? "Planning stopped before it was done."} Try again.`;
  }
  if (job && job.key !== key) return "The inputs have changed since the last plan.";
  return "It finds the fewest aircraft that are ready, and their best design.";
}

/** @param {{ plan: PlanState }} props */
function Planner({ plan }) {
  const job = useSession((state) => state.jobs.plan);
  const isRunning = job?.phase === "running";
  const { finding, hasPlan, applied } = plan;
  const refusal = useHasRefusedValue() ? REFUSED_VALUE : plan.refusal;
  const tone = refusal || hasPlan === false ? "bad" : hasPlan && applied ? "good" : "";
  const start = hasPlan && !applied && !refusal
    ? action("apply-plan", "Apply the plan", { className: "primary" })
    : button("find-plan", "Find a plan", () => session.send({ type: "plan" }), {
      className: "primary",
      disabled: Boolean(refusal),
    });
  return h(
    "div",
    { className: "planner" },
    offer(plan.noMargin, action("safe-values", "Use safe values")),
    isRunning ? h(JobProgress, { kind: "plan", job }) : start,
    !isRunning &&
      h(
        "p",
        { id: "plan-finding", className: tone, role: "status" },
        refusal ?? finding?.join(" ") ?? plannerStatus(plan, job),
      ),
    plan.locks && h("p", null, plan.locks),
  );
}

/** @param {{ located: boolean, warning: string }} props */
function Exports({ located, warning }) {
  const disabled = useHasRefusedValue();
  const placed = { disabled: disabled || !located };
  return h(
    "div",
    { className: "exports" },
    h(
      "div",
      { className: "actions", role: "group", "aria-label": "Export" },
      action("all-files", "Export all", {
        disabled,
        title: "The scenario, report, maps and flight plans, as one zip file",
      }),
      action("report", "Report", {
        disabled,
        title: "To print, with a sheet for each pilot and one for the ground crews",
      }),
      action("plans", "Flight plans", { ...placed, title: "A QGroundControl .plan for each UAV" }),
      action("kml", "KML", placed),
      action("geojson", "GeoJSON", placed),
    ),
    h("p", null, located ? warning : "Maps and flight plans need both sites' coordinates."),
  );
}

/** @param {{ steps: PlanStep[], weathers: string[], radios: Titles, modems: Titles }} props */
export function PlanForm({ steps, weathers, radios, modems }) {
  const site = useSession((state) => state.page?.site);
  const plan = useSession((state) => state.page?.plan);
  if (!site || !plan) return null;
  const choices = Object.fromEntries(weathers.map((name) => [name, name]));
  /** @type {Record<string, object>} */
  const leads = {
    sites: h(Sites, { site, plan }),
    radio: h(Radio, { radios, modems }),
    weather: h(Menu, {
      name: "weather",
      id: "plan-weather",
      label: "Preset",
      className: "choice-field",
      choices,
      other: "Custom",
    }),
  };
  /** @param {PlanStep} step @param {number} index */
  const step = (step, index) =>
    h(Step, {
      key: step.name,
      ...step,
      number: index + 1,
      summary: plan.steps[step.name],
      lead: leads[step.name],
      hasTerrain: site.hasTerrain,
    });
  return h(
    "aside",
    { id: "plan-form", "aria-label": "Plan" },
    h("div", { className: "steps" }, steps.map(step)),
    h(Planner, { plan }),
    h(Exports, { located: site.located, warning: plan.exportWarning }),
  );
}
