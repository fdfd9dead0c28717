// Redraws a chart, and only its curves and labels where nothing else has changed.
//
// Plotly.react works out every default and measures every tick again, which is about half of its
// time. Plotly has no public call that leaves them alone, so `moveTraces` uses its internals. A
// browser test holds the picture equal to that of a full redraw.

const MOVING = ["x", "y", "z", "text", "hovertext", "customdata"];
const MOVABLE = ["scatter", "heatmap"];
const MARKS = ["shapes", "annotations"];
const drawn = new WeakMap();

// All that a quick redraw cannot change. Plotly hides a trace that has no points.
/** @param {Figure} figure */
function skeleton({ data, layout }) {
  /** @param {Untyped} trace */
  const bare = (trace) => ({
    ...trace,
    ...Object.fromEntries(MOVING.map((key) => [key, Boolean(trace[key]?.length)])),
  });
  return JSON.stringify([data.map(bare), { ...layout, shapes: null, annotations: null, meta: null }]);
}

/** @param {Figure} figure */
function isMovable({ data, layout }) {
  /** @param {Untyped} axis */
  const isFixed = (axis) => axis?.range && ["linear", "log"].includes(axis.type);
  return isFixed(layout.xaxis) && isFixed(layout.yaxis) && data.every((trace) => MOVABLE.includes(trace.type));
}

/** @param {Untyped} graph @param {Untyped[]} data */
function moveTraces(graph, data) {
  data.forEach((trace, index) => {
    const full = graph._fullData[index];
    if (full.visible !== true) return;
    for (const key of MOVING.filter((key) => key in trace)) {
      graph.data[index][key] = trace[key];
      if (key in full) full[key] = trace[key];
    }
    if (trace.type === "scatter") full._length = Math.min(trace.x.length, trace.y.length);
    const points = full._module.calc(graph, full);
    graph.calcdata[index] = points;
    Object.assign(points[0], { t: points[0].t ?? {}, trace: full });
  });
  graph._fullLayout._basePlotModules[0].plot(graph);
}

// Setting a mark's place would redraw the chart, but setting its opacity redraws only the mark.
/** @param {Untyped} graph @param {Untyped} layout @param {Untyped} before */
function moveMarks(graph, layout, before) {
  /** @type {Record<string, number>} */
  const touches = {};
  for (const kind of MARKS) {
    const length = Math.max(layout[kind].length, graph.layout[kind]?.length ?? 0);
    graph.layout[kind] = Array.from(
      { length },
      (_, index) => structuredClone(layout[kind][index]) ?? { visible: false },
    );
    for (let index = 0; index < length; index++) {
      if (JSON.stringify(layout[kind][index]) === JSON.stringify(before[kind][index])) continue;
      touches[`${kind}[${index}].opacity`] = graph.layout[kind][index].opacity ?? 1;
    }
  }
  if (!Object.keys(touches).length) return;
  Plotly.relayout(graph, touches);
  // A mark that is drawn again goes on top, so they are put back in their order.
  for (const layer of graph.querySelectorAll(".shapelayer, .infolayer")) {
    const marks = [...layer.querySelectorAll(":scope > :is(.shape-group, .annotation)")];
    const ordered = marks.toSorted((one, other) => one.dataset.index - other.dataset.index);
    if (ordered.some((mark, at) => mark !== marks[at])) layer.append(...ordered);
  }
}

/** @param {Untyped} graph Plotly's element. @param {Figure} figure @param {object} config */
export function redraw(graph, figure, config) {
  const [before, now] = [drawn.get(graph), {
    text: JSON.stringify(figure),
    skeleton: skeleton(figure),
    layout: figure.layout,
  }];
  if (now.text === before?.text) return;
  drawn.set(graph, now);
  if (now.skeleton === before?.skeleton && isMovable(figure)) {
    try {
      moveTraces(graph, figure.data);
      moveMarks(graph, figure.layout, before.layout);
      graph.emit("plotly_afterplot");
      return;
    } catch (error) {
      console.error("This Plotly cannot redraw in part.", error);
    }
  }
  // Plotly writes into what it is given.
  Plotly.react(graph, { ...JSON.parse(now.text), config });
}
