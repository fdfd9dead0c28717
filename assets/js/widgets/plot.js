// A chart's plot: draws the reply's figure while it is in view, and turns clicks into actions.

import { plainText, withWords } from "../chart_values.js";
import { Fragment, h, useEffect, useLayoutEffect, useMemo, useRef, useState } from "../react.js";
import { redraw } from "../redraw.js";
import * as session from "../session.js";
import { useSession } from "../session.js";
import { BestMark, Mark, OrbitMarks } from "./chart_marks.js";
import { withSubscripts } from "./elements.js";

/** @typedef {{ text: string, x: number, y?: number }} Hovered */
/**
 * @typedef {{ name: string, config: object, frame: Untyped, figure?: Figure,
 *   onHover: (hovered: Hovered | null) => void, onZoom?: () => void }} Mounted
 */
/** @type {Set<Mounted>} */
const plots = new Set();
let isDue = false;

/** @param {Untyped} layout @param {Untyped[]} points @returns {Action[]} */
function actionsOf(layout, points) {
  if (layout.meta?.clickLimits) {
    const [{ x, y }] = points;
    // The cells at the edges are centred just outside the range.
    /** @type {Record<string, number[]>} */
    const limits = layout.meta.clickLimits;
    return Object.entries(limits).map(([key, [low, high]], axis) => (
      { type: "edit", key, value: Math.min(Math.max([x, y][axis], low), high) }
    ));
  }
  const point = points.find((each) => each.customdata);
  return point ? [{ type: "take", changes: JSON.parse(point.customdata) }] : [];
}

/** Plotly's own label is hidden, since it would cover the curves. @param {Untyped} graph @param {Untyped[]} points */
function hoveredAt(graph, [{ x, y, data }]) {
  if (data.type !== "scatter") return null;
  const lines = [...graph.querySelectorAll(".hoverlayer :is(.legendtitletext, .legendtext, .hovertext text)")];
  const texts = lines.map((line) => plainText(line.dataset.unformatted ?? line.textContent).replace(" : ", " "));
  return { text: texts.filter(Boolean).join(" · "), x, y: graph.layout.hovermode === "closest" ? y : undefined };
}

/** @param {Mounted} plot @param {Figure} figure @param {object} size */
function draw(plot, { data, layout }, size) {
  const graph = plot.frame.firstChild;
  redraw(graph, { data, layout: { ...layout, ...size } }, plot.config);
  /** @type {Record<string, (event: Untyped) => void>} */
  const listeners = {
    plotly_click({ points }) {
      const actions = points.length ? actionsOf(layout, points) : [];
      if (actions.length) session.send(...actions);
    },
    plotly_hover({ points }) {
      plot.onHover(hoveredAt(graph, points));
      if (layout.meta?.isOrbitAngle) session.update({ pointedDeg: points[0].x });
    },
    plotly_unhover: () => plot.onHover(null),
    plotly_relayout: (changes) => Object.keys(changes).some((key) => key.includes("range")) && plot.onZoom?.(),
  };
  for (const [type, listener] of Object.entries(listeners)) {
    graph.removeAllListeners(type); // Plotly drops them whenever it starts a plot afresh
    graph.on(type, listener);
  }
}

// All sizes are read before any drawing, so that the page is laid out once.
function drawAll() {
  isDue = false;
  const wanted = [...plots].filter(({ figure }) => figure && Plotly.react);
  // `clientHeight` may round up, which would clip the bottom of the chart.
  const sizes = wanted.map(({ frame }) => (
    { width: frame.clientWidth, height: Math.floor(frame.getBoundingClientRect().height) }
  ));
  for (const [index, plot] of wanted.entries()) {
    if (!plot.figure || !sizes[index].width || !sizes[index].height) continue;
    const isFirst = !document.querySelector(".js-plotly-plot");
    draw(plot, plot.figure, sizes[index]);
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

/**
 * `adapt` makes another figure of the reply's, which may be zoomed and so gets few marks.
 * @param {{ name: string, config: object, id?: string, adapt?: (figure: Figure) => Figure, onZoom?: () => void, isZoomed?: boolean }} props
 */
export function Plot({ name, config, id = name, adapt, onZoom, isZoomed }) {
  // The card waits while its chart is enlarged.
  const sent = useSession((state) => !adapt && state.enlarged?.chart === name ? undefined : state.page?.figures[name]);
  const figure = useMemo(() => sent && (adapt ?? ((same) => same))(withWords(/** @type {Figure} */ (sent))), [
    sent,
    adapt,
  ]);
  const [hovered, setHovered] = useState(/** @type {Hovered | null} */ (null));
  const [frame, plot] = [useRef(null), useRef(null)];
  /** @param {Hovered | null} at */
  function onHover(at) {
    setHovered(at);
    if (!at && plot.current.figure?.layout.meta?.isOrbitAngle && session.state.pointedDeg !== null) {
      session.update({ pointedDeg: null });
    }
  }
  useLayoutEffect(() => {
    const mounted = plot.current = { name, config, frame: frame.current, onHover, onZoom };
    plots.add(mounted);
    resizing.observe(mounted.frame);
    return () => {
      plots.delete(mounted);
      resizing.unobserve(mounted.frame);
      if (mounted.frame.firstChild.layout) Plotly.purge(mounted.frame.firstChild);
    };
  }, []);
  useLayoutEffect(() => {
    plot.current.figure = figure;
    if (hovered) onHover(null); // its values are no longer current
    drawSoon();
  }, [figure]);
  useEffect(() => {
    if (!hovered) return undefined;
    const clear = () => onHover(null); // a finger never leaves the chart as a pointer does
    addEventListener("touchstart", clear, true);
    return () => removeEventListener("touchstart", clear, true);
  }, [Boolean(hovered)]);

  // A word joiner in the readout keeps an exponent on its line.
  const layout = !isZoomed && figure?.layout.xaxis && figure.layout;
  const marks = layout && [
    !adapt && h(OrbitMarks, { key: "orbit", layout }),
    name === "feasible-region" && h(BestMark, { key: "best", layout }),
    !adapt && hovered?.y !== undefined && h(Mark, { key: "hover", layout, ...hovered, className: "hovered" }),
  ];
  return h(
    Fragment,
    null,
    h("div", { id, className: hovered ? "plot reading" : "plot", ref: frame }, h("div"), marks),
    hovered &&
      h("p", { className: "readout" }, h("span", null, withSubscripts(hovered.text.replaceAll("e-", "e-\u2060")))),
  );
}
