// A figure's values as text: for the line that hovering shows, and for the table of a chart.

/** @param {unknown} html One of our own labels, with Plotly's few tags. */
export const plainText = (html) =>
  `${html ?? ""}`.replaceAll("<br>", ", ").replace(/<sub>/g, "_").replace(/<sup>/g, "^").replace(
    /<\/?(sub|sup|b)>/g,
    "",
  );

/** @param {Figure} figure @returns {Figure} A heatmap sends numbers in place of words that repeat. */
export function withWords({ data, layout }) {
  /** @param {Untyped} trace */
  function worded({ meta, ...trace }) {
    if (!meta?.words) return trace;
    /** @type {(word: string, z: number) => string} */
    const filled = (word, z) => word.includes("{z}") ? word.replace("{z}", z.toFixed(meta.decimals)) : word;
    /** @type {(places: number[], row: number) => string[]} */
    const words = (places, row) => places.map((at, column) => filled(meta.words[at], trace.z[row][column]));
    return { ...trace, customdata: trace.customdata.map(words) };
  }
  return { data: data.map(worded), layout };
}

/** @param {unknown} value */
const numberText = (value) => typeof value === "number" ? `${Number(value.toPrecision(5))}` : "";

/** @param {Untyped} axis */
const titleOf = (axis) => plainText(axis?.title?.text ?? axis?.title);

/** @param {Untyped} trace @param {Untyped} layout */
function gridRows(trace, layout) {
  const { xaxis, yaxis } = layout.scene ?? layout;
  /** @type {unknown[]} */
  const columns = trace.x ? (Array.isArray(trace.x[0]) ? trace.x[0] : trace.x).map(numberText) : xaxis.ticktext;
  /** @type {unknown[]} */
  const rows = trace.y?.map((/** @type {Untyped} */ y) => numberText(y?.[0] ?? y)) ?? yaxis.ticktext;
  /** @type {(row: number, column: number) => string} */
  function cell(row, column) {
    // A hover label's first line repeats the row and the column.
    if (trace.hovertext) return plainText(trace.hovertext[row][column].split("<br>").slice(1).join("<br>"));
    return trace.customdata?.[row][column] ?? numberText(trace.z[row][column]);
  }
  const quantity = trace.hovertext ? "" : titleOf(trace.colorbar ?? layout.scene?.zaxis);
  return {
    caption: `${quantity && `${quantity}. `}Rows: ${titleOf(yaxis)}. Columns: ${titleOf(xaxis)}.`,
    rows: [["", ...columns], ...rows.map((y, row) => [y, ...columns.map((_, column) => cell(row, column))])].map((
      row,
    ) => row.map(plainText)),
  };
}

/** The feasible region's table: only the rows and columns that hold a feasible design. @param {Untyped} trace @param {Untyped} layout */
function regionRows(trace, layout) {
  const { caption, rows: [header, ...rows] } = gridRows(trace, layout);
  /** @type {(text: string, column: number) => boolean} */
  const isFeasible = (text, column) => column > 0 && /^\d/.test(text);
  const kept = rows.filter((row) => row.some(isFeasible));
  if (!kept.length) return { caption: `No design is feasible. ${caption}`, rows: [header, ...rows] };
  const columns = [...header.keys()].filter((at) => !at || kept.some((row) => isFeasible(row[at], at)));
  /** @type {(text: string, column: number) => string} */
  function brief(text, column) {
    if (!isFeasible(text, column)) return column ? "–" : text;
    return text.split(" ")[0] + (text.endsWith(", ready") ? "" : " *");
  }
  return {
    caption: `${caption} Designs marked * are not ready. Those marked – or left out are not feasible.`,
    rows: [header, ...kept.map((row) => row.map(brief))].map((row) => columns.map((at) => row[at])),
  };
}

/** @param {Untyped} trace @param {number} index */
function pointText(trace, index) {
  const hover = trace.hovertemplate?.startsWith("%{hovertext}") && trace.hovertext?.[index];
  return hover ? plainText(hover) : numberText(trace.y[index]);
}

/** @param {Untyped[]} traces @param {Untyped} layout */
function lineRows(traces, layout) {
  const { xaxis, yaxis } = layout.scene ?? layout;
  const [xTitle, yTitle] = [titleOf(xaxis), titleOf(yaxis)];
  /** @param {Untyped} trace */
  const nameOf = (trace) => plainText(trace.name ?? yTitle);
  /** @type {(trace: Untyped) => number[]} */
  const points = (trace) => [...trace.x.keys()].filter((at) => trace.x[at] !== null && trace.y[at] !== null);
  if (traces.every(({ x }) => `${x}` === `${traces[0].x}`) && traces.length) {
    /** @param {number} x @param {number} at */
    const row = (x, at) => [numberText(x), ...traces.map((trace) => pointText(trace, at))];
    return { caption: yTitle, rows: [[xTitle, ...traces.map(nameOf)], ...traces[0].x.map(row)] };
  }
  const rows = traces.flatMap((trace) =>
    points(trace).map((at) => [nameOf(trace), numberText(trace.x[at]), pointText(trace, at)])
  );
  return { caption: "The points of each line", rows: [["Line", xTitle, yTitle], ...rows] };
}

/** @param {Figure} figure @returns {{ caption: string, rows: string[][] }} */
export function tableOf(figure) {
  const { data, layout } = withWords(figure);
  const grid = data.find(({ z }) => Array.isArray(z?.[0]));
  if (grid) return (figure.data.some(({ meta }) => meta?.words) ? regionRows : gridRows)(grid, layout);
  const lines = data.filter(({ x, y }) => x?.length && y?.length);
  const measured = lines.filter(({ hoverinfo }) => hoverinfo !== "skip");
  const named = lines.filter(({ name }) => name);
  return lineRows([measured, named, lines].find((each) => each.length) ?? [], layout);
}
