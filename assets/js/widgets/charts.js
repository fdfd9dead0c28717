// What surrounds a chart: title, legend, help and export.

import { config } from "../config.js";
import { h, useId, useState } from "../react.js";
import { enlarge, state, update, useSession } from "../session.js";
import { currentBest } from "./chart_marks.js";
import { button, symbolOf, withSubscripts } from "./elements.js";

const EXPORT_SIZE = { width: 760, height: 480 };
/** @type {Record<string, string>} */
const SHOWN_ONLY = { Crosslink: "when-chain", Pinned: "when-pinned" };
const ENLARGE = "Enlarge, zoom, or read the values";
const SHANNON = "Shannon's bound";

/** @type {(chart: string) => Untyped} */
const graphOf = (chart) => document.querySelector(`#${chart} .js-plotly-plot`);

// The card's title and legend are HTML, so the exported figure gets its own.
/** @param {string} chart @param {string} name @param {string} title @param {string} format */
function exportChart(chart, name, title, format) {
  const { data, layout } = graphOf(chart);
  const framed = {
    ...structuredClone(layout),
    title: { text: title.split(":")[0], x: 0.5, font: { size: 16 } },
    showlegend: true,
    legend: { orientation: "h", x: 0.5, xanchor: "center", y: -0.16 },
    margin: { l: 70, r: 30, t: 70, b: 90 },
  };
  const filename = `${state.page?.fileStem}-${name}`;
  const scale = format === "png" ? 2 : 1;
  Plotly.downloadImage({ data, layout: framed }, { format, filename, scale, ...EXPORT_SIZE });
}

/** @param {Stroke} props */
function LegendEntry({ title, colour, dash, width }) {
  const stroke = useSession((state) => state.page?.palette[colour] ?? colour);
  const hasModem = useSession((state) => state.page?.hardware.modes.length);
  if (title === SHANNON && !hasModem) return null;
  const line = { x2: 20, y1: 4, y2: 4, stroke, strokeWidth: width };
  return h(
    "li",
    { className: SHOWN_ONLY[title] },
    h("svg", { width: 20, height: 8 }, h("line", { ...line, strokeDasharray: dash.join(" ") })),
    title,
  );
}

/** Without a best design it keeps its room, so that the chart does not move. */
function BestEntry() {
  const isFound = useSession((state) => Boolean(currentBest(state)?.best?.changes));
  const style = { visibility: isFound ? "visible" : "hidden" };
  return h("li", { className: "best-entry", style }, "Best design, with its own antennas");
}

/** @param {{ legend: Stroke[], hasBest?: boolean }} props */
export const Legend = ({ legend, hasBest }) =>
  legend.length > 0 && h(
    "ul",
    null,
    legend.map((entry) => h(LegendEntry, { key: entry.title, ...entry })),
    hasBest && h(BestEntry),
  );

// How to read a chart, and what the symbols on its axes mean.
/** @param {{ hint: string, chart?: string }} props */
export function Hint({ hint, chart }) {
  const [symbols, setSymbols] = useState(/** @type {string[]} */ ([]));
  const id = useId();
  function findSymbols() {
    const layout = chart && graphOf(chart)?.layout;
    const titles = [layout?.xaxis, layout?.yaxis].map((axis) => axis?.title?.text ?? "").join(" ");
    const words = new Set(titles.replaceAll("<sub>", "_").replaceAll("</sub>", "").split(/[ ,]/));
    setSymbols([...words].filter((word) => Object.hasOwn(config.symbols, word)));
  }
  /** @param {TargetedEvent} event */
  const onKeyDown = (event) => event.key === "Escape" && event.currentTarget.blur();
  const meanings = symbols.map((symbol) =>
    h("small", { key: symbol }, symbolOf(symbol), `: ${config.symbols[symbol]}`)
  );
  const named = { role: "button", "aria-label": "How to read this", "aria-describedby": id };
  return h(
    "span",
    { className: "hint", tabIndex: 0, onFocus: findSymbols, onPointerEnter: findSymbols, onKeyDown, ...named },
    "?",
    h("span", { role: "tooltip", id }, hint, meanings),
  );
}

/** @param {CardHeader & { chart: string }} props */
export function ChartHeader({ chart, name, title, hint, legend }) {
  const ready = useSession((state) => state.page !== null);
  const onClick = () => enlarge({ chart, name, title, hint, legend });
  /** @param {string} format */
  const exportButton = (format) =>
    h(
      "button",
      {
        disabled: !ready,
        "aria-label": `Save “${title}” as ${format.toUpperCase()}`,
        onClick: () => exportChart(chart, name, title, format),
      },
      format.toUpperCase(),
    );
  return h(
    "header",
    null,
    h("h2", null, withSubscripts(title)),
    h(Hint, { hint, chart }),
    chart && exportButton("png"),
    chart && exportButton("svg"),
    chart &&
      h("button", {
        className: "enlarge",
        disabled: !ready,
        title: ENLARGE,
        "aria-label": `Enlarge “${title}”, or read its values`,
        onClick,
      }),
    h(Legend, { legend, hasBest: chart === "feasible-region" }),
  );
}

/** A lesson's charts wait for the prediction, or for a slider. @param {SessionState} state */
export const isAnswerHeld = ({ page, predictions }) =>
  Boolean(page?.lesson && !page.lesson.isMoved && !(page.lesson.name in predictions));

/** @param {number | null} choice */
export const predict = (choice) =>
  update({ predictions: { ...state.predictions, [state.page?.lesson?.name ?? ""]: choice } });

/** @param {{ slot: number | string }} props */
export const HeldBack = ({ slot }) =>
  h(
    "div",
    { className: "held" },
    h("p", null, "This chart shows the answer. Make your prediction to see it."),
    button(`reveal-${slot}`, "Show it anyway", () => predict(null)),
  );

// A card that the tabbed views share. Without a header the style sheet hides it.
/** @param {{ chart: string, slot: number }} props */
export function SlotHeader({ chart, slot }) {
  const card = useSession((state) => state.page?.view?.cards[slot]);
  const isHeld = useSession((state) => isAnswerHeld(state) && slot >= (state.page?.lesson?.openCharts ?? 0));
  if (!card) return null;
  return [h(ChartHeader, { key: "header", chart, ...card }), isHeld && h(HeldBack, { key: "held", slot })];
}
