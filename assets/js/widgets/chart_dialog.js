// A chart in the whole window, to zoom and pan, or as a table of its values.

import { tableOf } from "../chart_values.js";
import { h, useEffect, useMemo, useRef, useState } from "../react.js";
import * as session from "../session.js";
import { useSession } from "../session.js";
import { Legend } from "./charts.js";
import { button, withSubscripts } from "./elements.js";
import { Plot } from "./plot.js";

const CONFIG = { displayModeBar: false, showSendToCloud: false, doubleClick: false, showTips: false, scrollZoom: true };
const ZOOM_STEP = 1.6;
const MIN_FONT_PX = 14;

/** @param {Untyped} axis @param {boolean} isZoomed */
function movableAxis(axis, isZoomed) {
  const size = Math.max(axis.tickfont.size, session.state.isNarrow ? 0 : MIN_FONT_PX);
  const sized = {
    ...axis,
    fixedrange: false,
    tickfont: { ...axis.tickfont, size },
    title: { ...axis.title, font: { size } },
  };
  // Fixed ticks suit only the whole range. Those of a linear axis name the cells of a table.
  if (!isZoomed || (axis.type === "linear" && axis.ticktext)) return sized;
  const { tickvals: _values, ticktext: _texts, dtick: _step, ...automatic } = sized;
  return axis.type === "log"
    ? { ...automatic, nticks: 7, tickformat: axis.ticktext ? ".2~e" : ".3~g", minorloglabels: "complete" }
    : automatic;
}

/** @returns {Untyped} */
const enlargedGraph = () => document.querySelector("#enlarged > div");

/** @param {string} dragmode @param {boolean} isZoomed @returns {(figure: Figure) => Figure} */
const movable = (dragmode, isZoomed) => ({ data, layout }) => {
  if (!layout.xaxis?.title) return { data, layout };
  const [xaxis, yaxis] = ["xaxis", "yaxis"].map((name) => ({
    ...movableAxis(layout[name], isZoomed),
    range: [...(isZoomed ? enlargedGraph().layout : layout)[name].range],
  }));
  const more = session.state.isNarrow ? 0 : 20;
  const margin = { ...layout.margin, l: layout.margin.l + more, b: layout.margin.b + more };
  return { data, layout: { ...layout, xaxis, yaxis, margin, dragmode } };
};

/** @param {number} factor */
function zoom(factor) {
  const graph = enlargedGraph();
  const ranges = ["xaxis", "yaxis"].map((axis) => {
    const [low, high] = graph.layout[axis].range;
    return [`${axis}.range`, [-1, 1].map((side) => (low + high + (side * (high - low)) / factor) / 2)];
  });
  Plotly.relayout(graph, Object.fromEntries(ranges));
}

/** @param {{ chart: string }} props */
function ValueTable({ chart }) {
  const figure = useSession((state) => state.page?.figures[chart]);
  const { caption, rows: [header, ...rows] } = tableOf(/** @type {Figure} */ (figure));
  /** @type {(scope: string) => (text: string, key: number) => object} */
  const cell = (scope) => (text, key) =>
    text && (scope === "col" || !key) ? h("th", { key, scope }, withSubscripts(text)) : h("td", { key }, text);
  const table = h(
    "table",
    { id: "chart-values" },
    h("caption", null, withSubscripts(caption)),
    h("thead", null, h("tr", null, header.map(cell("col")))),
    h("tbody", null, rows.map((row, key) => h("tr", { key }, row.map(cell("row"))))),
  );
  return h("div", { className: "values", tabIndex: 0, role: "region", "aria-label": "Values" }, table);
}

/** @param {CardHeader & { chart: string }} props */
function Enlarged({ chart, title, legend }) {
  const dialog = useRef(null);
  const hasAxes = useSession((state) =>
    Boolean(/** @type {Figure} */ (state.page?.figures[chart])?.layout.xaxis?.title)
  );
  const [mode, setMode] = useState("zoom");
  const [resets, setResets] = useState(0);
  const [isZoomed, setZoomed] = useState(false);
  const isTable = mode === "table";
  const adapt = useMemo(() => movable(mode, isZoomed), [mode, isZoomed]);
  useEffect(() => dialog.current.showModal(), []);
  function reset() {
    setResets(resets + 1);
    setZoomed(false);
  }
  /** @param {string} name @param {string} text @param {string} hint */
  const modeButton = (name, text, hint) =>
    button(`chart-${name}`, text, () => (name === "table" && reset(), setMode(name)), {
      title: hint,
      "aria-pressed": mode === name,
    });
  /** @param {string} id @param {string} sign @param {string} label @param {number} factor */
  const zoomButton = (id, sign, label, factor) =>
    hasAxes && button(id, sign, () => zoom(factor), { title: label, "aria-label": label, disabled: isTable });
  return h(
    "dialog",
    {
      id: "chart-dialog",
      ref: dialog,
      "aria-labelledby": "chart-dialog-title",
      onClose: () => session.enlarge(null),
    },
    h(
      "header",
      null,
      h("h2", { id: "chart-dialog-title" }, withSubscripts(title.split(":")[0])),
      h(
        "div",
        { className: "actions" },
        hasAxes ? modeButton("zoom", "Zoom", "Drag a box, or turn the wheel") : modeButton("zoom", "Chart", ""),
        hasAxes && modeButton("pan", "Pan", "Drag to move the chart"),
        modeButton("table", "Table", "The chart's values"),
        zoomButton("zoom-in", "+", "Zoom in", ZOOM_STEP),
        zoomButton("zoom-out", "−", "Zoom out", 1 / ZOOM_STEP),
        button("chart-reset", "Reset", reset, { title: "Show the whole chart", disabled: isTable }),
        button("chart-close", "Close", () => dialog.current.close()),
      ),
    ),
    isTable ? h(ValueTable, { chart }) : h(
      "div",
      { className: "card" },
      h("header", null, h(Legend, { legend, hasBest: chart === "feasible-region" && !isZoomed })),
      h(Plot, {
        key: `${resets}`,
        name: chart,
        id: "enlarged",
        config: CONFIG,
        adapt,
        isZoomed,
        onZoom: () => setZoomed(true),
      }),
    ),
  );
}

export function ChartDialog() {
  const enlarged = useSession((state) => state.enlarged && state.page?.figures[state.enlarged.chart] && state.enlarged);
  return enlarged ? h(Enlarged, enlarged) : null;
}
