// What background jobs show: the best design beside the current one, and Monte-Carlo's progress.

import * as jobs from "../jobs.js";
import { h, useEffect, useState } from "../react.js";
import * as session from "../session.js";
import { useSession } from "../session.js";
import { button, cautions, withSubscripts } from "./elements.js";
import { UndoButton } from "./tools.js";

/** @param {{ kind: JobKind, job: Job }} props */
export function JobProgress({ kind, job }) {
  return h(
    "div",
    { className: "job", id: `${kind}-job` },
    h("progress", { value: job.share || undefined, "aria-label": job.stage }),
    h("button", { onClick: () => jobs.cancel(kind) }, "Cancel"),
    h("span", null, `${job.stage}…`),
  );
}

export function SamplingStatus() {
  const wanted = useSession((state) => state.page?.sampling);
  const job = useSession((state) => state.jobs.sampling);
  const idle = useSession(session.isIdle);
  const running = job?.phase === "running";
  if (!wanted && !running) return null;
  const stopped = !running && job && job.key === wanted?.key && (job.phase !== "done" || idle);
  const cause = job?.phase === "cancelled"
    ? "Sampling was cancelled."
    : job?.cause ?? "Sampling stopped before it was done.";
  return h(
    "div",
    { className: "sampling", role: "status" },
    running && h(JobProgress, { kind: "sampling", job }),
    stopped && h("p", null, cause, " ", h("button", { onClick: jobs.sample }, "Sample again")),
    wanted?.standIn && h("p", { className: "caution" }, "Until sampling finishes, the exact method is shown."),
  );
}

/** @param {{ name: string, label: string, text?: string }} props */
function Lock({ name, label, text }) {
  const accepted = useSession((state) => state.page?.locked.includes(name));
  const idle = useSession(session.isIdle);
  const [wanted, setWanted] = useState(/** @type {boolean | null} */ (null));
  useEffect(() => void (idle && setWanted(null)), [idle]);
  const locked = wanted ?? accepted;
  function onChange() {
    setWanted(!locked);
    session.send({ type: "lock", keys: [name], locked: !locked });
  }
  const box = h("input", { type: "checkbox", checked: locked, onChange, "data-lock": name, "aria-label": label });
  return h("label", { title: "Keep the current value" }, text, box);
}

/** @param {{ rows: DesignRow[], found?: FoundDesign }} props */
function Comparison({ rows, found }) {
  /** @type {(row: DesignRow) => (name: string) => object} */
  const lock = (row) => (name) => {
    const side = row.keys.length > 1 ? name.at(-1) : "";
    const label = `Lock ${row.label}${side && `, elements in ${side}`}`;
    return h(Lock, { key: name, name, label, text: side });
  };
  /** @param {DesignRow} row @param {number} index */
  const line = (row, index) => {
    const value = found?.values[index];
    return h(
      "tr",
      { key: row.label, className: row.keys.length ? "" : "outcome" },
      h("td", null, withSubscripts(row.label)),
      h("td", null, row.value),
      h("td", { className: value && value !== row.value ? "differs" : "" }, value ?? "–"),
      h("td", null, row.keys.map(lock(row))),
    );
  };
  const titles = ["", "Current", found?.title ?? "Best", "Lock"];
  return h(
    "table",
    { id: "comparison" },
    h("thead", null, h("tr", null, titles.map((title) => h(title ? "th" : "td", { key: title }, title)))),
    h("tbody", null, rows.map(line)),
  );
}

function showLimits() {
  /** @type {Untyped} */
  const section = document.querySelector(".search-limits");
  section.open = true;
  section.querySelector("input").focus({ preventScroll: true });
  section.scrollIntoView({ block: "end", behavior: "smooth" });
}

/** @param {DesignState} design @param {Job | undefined} job */
function searchStatus({ key }, job) {
  if (job?.phase === "outdated" || (job && job.key !== key && job.phase !== "cancelled")) {
    return "The scenario or its locks have changed since the search began. Search again.";
  }
  if (job?.phase === "cancelled") return "The search was cancelled.";
  if (job?.phase === "failed") return `${job.cause ?? "The search stopped before it was done."} Try again.`;
  return "The search finds the antenna sizes and orbit with the highest capacity among ready designs.";
}

export function BestDesign() {
  const design = useSession((state) => state.page?.design);
  const job = useSession((state) => state.jobs.search);
  if (!design) return null;
  const { found, refusal, key } = design;
  const running = job?.phase === "running";
  const search = { type: "search" };
  /** @param {object} changes @param {string} text @param {Action[]} after */
  const take = (changes, text, ...after) => () => session.send({ type: "take", changes, text, search: key }, ...after);
  const primary = { className: "primary" };

  const actions = found
    ? [
      button(
        "apply",
        found.applied ? "Applied" : "Apply",
        take(found.changes, `Applied the ${found.title.toLowerCase()} design.`),
        {
          ...(found.ready && primary),
          disabled: found.applied,
        },
      ),
      h(UndoButton, { id: "design-undo" }),
      found.fewest &&
      button(
        "use-fewest",
        found.fewest.title,
        take(found.fewest.changes, "Applied a ready design with the fewest relays.", search),
        found.ready ? {} : primary,
      ),
    ]
    : [
      !(running && job.key === key) &&
      button("search", "Find the best design", () => session.send(search), { ...primary, disabled: Boolean(refusal) }),
    ];
  const lead = refusal ?? found?.headline ?? searchStatus(design, job);
  const tone = refusal || found?.ready === false ? "bad" : found ? "good" : "";
  return h(
    "section",
    { id: "best-design", className: "panel" },
    h("h2", null, "Best design"),
    h("p", { id: "search-finding", className: tone, role: "status" }, lead),
    h("div", { className: "actions" }, ...actions, running && h(JobProgress, { kind: "search", job })),
    h(Comparison, { rows: design.rows, found }),
    found?.remarks.map((text) => h("p", { key: text }, text)),
    cautions(found?.cautions ?? []),
    h("p", { className: "limits" }, design.limits, " ", button("show-limits", "Change", showLimits), " ", design.note),
  );
}
