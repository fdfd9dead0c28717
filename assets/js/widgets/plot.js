// A chart's plot: draws the reply's figure while it is in view, and turns clicks into actions.

import { h, useLayoutEffect, useRef } from "../react.js";
import { redraw } from "../redraw.js";
import * as session from "../session.js";
import { useSession } from "../session.js";

/** @typedef {{ name: string, config: object, frame: Untyped }} Mounted */
/** @type {Set<Mounted>} */
const plots = new Set();
let isDue = false;

/** @param {string} name @param {Untyped[]} points @returns {Action[]} */
function actionsOf(name, points) {
  if (name === "feasible-region") {
    const [{ x, y }] = points;
    return [
      { type: "edit", key: "path.orbit_centre_km", value: x },
      { type: "edit", key: "path.uav_height_km", value: y },
    ];
  }
  const point = points.find((each) => each.customdata);
  return point ? [{ type: "take", changes: JSON.parse(point.customdata) }] : [];
}

/** @param {Mounted} plot @param {Figure} figure @param {object} size */
function draw(plot, { data, layout }, size) {
  const graph = plot.frame.firstChild;
  redraw(graph, { data, layout: { ...layout, ...size } }, plot.config);
  graph.removeAllListeners("plotly_click"); // Plotly drops them whenever it starts a plot afresh
  graph.on("plotly_click", (/** @type {{ points: Untyped[] }} */ { points }) => {
    const actions = points.length ? actionsOf(plot.name, points) : [];
    if (actions.length) session.send(...actions);
  });
}

// All sizes are read before any drawing, so that the page is laid out once.
function drawAll() {
  isDue = false;
  const figures = Plotly.react && session.state.page?.figures;
  const wanted = [...plots].filter(({ name }) => figures?.[name]);
  const sizes = wanted.map(({ frame }) => ({ width: frame.clientWidth, height: frame.clientHeight }));
  for (const [index, plot] of wanted.entries()) {
    if (!sizes[index].width || !sizes[index].height) continue;
    const isFirst = !document.querySelector(".js-plotly-plot");
    draw(plot, figures[plot.name], sizes[index]);
    // The page's first chart is painted without waiting for the others.
    if (isFirst) return void requestAnimationFrame(() => setTimeout(drawSoon));
  }
}

function drawSoon() {
  if (!isDue) queueMicrotask(drawAll);
  isDue = true;
}
const resizing = new ResizeObserver(drawSoon);
// A dcc.Graph awaits this promise, where it would otherwise load a second copy of Plotly.
globalThis.Plotly ??= new Promise((loaded) => document.getElementById("plotly")?.addEventListener("load", loaded));
Promise.resolve(Plotly).then(drawSoon);

/** @param {{ name: string, config: object }} props */
export function Plot({ name, config }) {
  const figure = useSession((state) => state.page?.figures[name]);
  const frame = useRef(null);
  useLayoutEffect(() => {
    const plot = { name, config, frame: frame.current };
    plots.add(plot);
    resizing.observe(plot.frame);
    return () => plots.delete(plot);
  }, []);
  useLayoutEffect(drawSoon, [figure]);
  return h("div", { id: name, className: "plot", ref: frame }, h("div"));
}
