// The panel of the Plan page's tabs for a flight log.

import { loadLog } from "../flight_log.js";
import { h } from "../react.js";
import * as session from "../session.js";
import { useSession } from "../session.js";
import { JobProgress } from "./design.js";
import { button, cautions, fieldError, Table, withSubscripts } from "./elements.js";
import { Field } from "./field.js";
import { FileButton } from "./tools.js";

const FORMATS = "A PX4 .ulg, an ArduPilot .bin or .tlog, or a CSV of time_s, roll_deg, pitch_deg and yaw_deg.";

/** @param {string} type @param {string} text @param {Attributes} [more] */
const action = (type, text, more) => button(type, text, () => session.send({ type }), more);

/** @param {{ log: LogState }} props */
function Loading({ log }) {
  const job = useSession((state) => state.jobs.log);
  if (job?.phase === "running") return h(JobProgress, { kind: "log", job });
  /** @param {File[]} files */
  const onFiles = ([file]) => loadLog(file, log);
  const text = log.loaded ? "Load another" : "Load a flight log";
  return h(
    "div",
    null,
    h(
      "div",
      { className: "actions" },
      h(FileButton, { id: "load-log", text, title: FORMATS, accept: ".ulg,.bin,.tlog,.csv,.tsv,.txt", onFiles }),
      log.loaded ? action("close-log", "Close") : action("sample-log", "Try a made-up flight"),
    ),
    job?.phase === "failed" && fieldError(job.cause ?? "Reading stopped before it was done. Try again."),
  );
}

/** @param {LogResult} props */
function Result({ table, lines, cautions: doubts, limits, canUse, isInUse }) {
  return h(
    "div",
    { id: "log-result" },
    table.length > 0 && h(Table, { id: "log-table", rows: table }),
    h("div", { id: "log-finding" }, lines.map((key) => h("p", { key }, withSubscripts(key)))),
    cautions(doubts),
    action("use-log", isInUse ? "✔ These values are in use" : "Use these values", {
      className: isInUse || !canUse ? "" : "primary",
      disabled: isInUse || !canUse,
    }),
    h("p", { className: "limits" }, limits),
  );
}

export function LogPanel() {
  const log = useSession((state) => state.page?.log);
  if (!log) return null;
  const { loaded, result, problem } = log;
  if (!loaded) {
    return h(
      "section",
      { id: "flight-log", className: "empty" },
      h("h2", null, "Measure the pointing error from a flight log"),
      h("p", null, "Every result depends on how steadily the antennas point. A log of your aircraft tells that."),
      h(Loading, { log }),
      fieldError(problem),
      h("p", { className: "limits" }, FORMATS, " Up to 1 GB."),
      h("p", { className: "limits" }, "Only the attitude is kept. The file, with its positions, is deleted once read."),
    );
  }
  return h(
    "section",
    { id: "flight-log" },
    h("h2", null, loaded.name, " ", h("small", null, loaded.summary)),
    h(Loading, { log }),
    h("div", { className: "ends" }, loaded.ends.map((end) => h(Field, { ...end, key: end.name }))),
    h(
      "p",
      { id: "stretch-note" },
      loaded.stretchNote,
      loaded.offersSteadiest && action("steadiest", "Use the steadiest"),
    ),
    h(Field, { ...loaded.bandwidth }),
    fieldError(problem),
    result && h(Result, result),
  );
}
