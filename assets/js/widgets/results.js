// The verdict and the link budget.

import { h, useDeferredValue, useMemo, useState } from "../react.js";
import * as session from "../session.js";
import { useSession } from "../session.js";
import { currentBest } from "./chart_marks.js";
import { button, cautions, Table } from "./elements.js";

export function Budget() {
  // It is usually folded, so the charts need not wait for it.
  const page = useDeferredValue(useSession((state) => state.page));
  return useMemo(() => page && budgetBody(page), [page]);
}

/** @param {PageState} page */
function budgetBody({ verdict, budget, hardware: { modeTable } }) {
  const details = verdict.checks.map(({ title, holds, text }) => h("li", { key: title }, `${signOf(holds)} ${text}`));
  return h(
    "div",
    { className: "budget-body" },
    h(Table, { id: "budget", rows: budget }),
    modeTable.length > 0 && h(Table, { id: "modes", rows: modeTable }),
    h("ul", { id: "check-details" }, details),
  );
}

/** @param {boolean | null} holds */
const signOf = (holds) => holds === null ? "–" : holds ? "✔" : "✖";

/** @param {CheckState} check */
const checkItem = ({ title, holds, text }) =>
  h(
    "li",
    { key: title, title: text, className: holds === false ? "fails" : holds ? "holds" : "" },
    `${signOf(holds)} ${title}`,
  );

function findPlan() {
  if (session.state.route.page === "plan") session.send({ type: "plan" });
  else session.go({ page: "plan", options: {} }, { type: "refresh" });
}

/** Fixes are shown only beside the design that they were found for. @param {{ wanted: string }} props */
function Fixes({ wanted }) {
  const found = useSession((state) => state.fixes?.key === wanted ? state.fixes : null);
  const isOnPlan = useSession((state) => state.route.page === "plan");
  const hasNoPlan = useSession((state) => state.page?.plan?.hasPlan === false);
  /** @param {Offer} fix @param {number} index */
  const offer = ({ title, changes }, index) =>
    button(
      `fix-${index}`,
      title,
      () => session.send({ type: "take", changes, text: `Applied: ${title}.`, fixes: wanted }),
      { key: title },
    );
  const none = found?.fixes ? "No single change is enough." : "Fixes could not be computed.";
  const planner = button("to-planner", isOnPlan ? "Find a plan" : "Open the planner", findPlan);
  const content = !found
    ? ["Looking for a fix…"]
    : found.fixes?.length
    ? ["Make it ready:", found.fixes.map(offer)]
    : hasNoPlan
    ? ["The planner found no plan for these inputs. See the Alternatives tab."]
    : [none, planner];
  return h("div", { id: "fixes", "aria-busy": !found }, ...content);
}

/** @param {{ wanted: string }} props */
function BestLine({ wanted }) {
  const reply = useSession(currentBest);
  const { text, changes } = reply?.best ??
    { text: reply ? "The best design could not be computed." : "Finding the best design…" };
  const isApplied = useSession((state) =>
    Object.entries(changes ?? {}).every(([key, value]) => state.page?.values[key] === value)
  );
  const apply = () => session.send({ type: "take", changes, text: "Applied the best design.", search: wanted });
  const search = () => session.go({ page: "design", options: {} });
  const action = changes
    ? button("apply-best", isApplied ? "Applied" : "Apply", apply, { disabled: isApplied })
    : reply && button("to-design", "Open Design", search);
  // It arrives by itself after every move, which a screen reader need not announce.
  return h(
    "p",
    { id: "best-line", className: changes ? "found" : "", "aria-live": "off", "aria-busy": !reply },
    text,
    " ",
    action,
  );
}

/** Gives the style sheets an element's height, as a custom property of `owner`. @param {string} name @param {Element} [owner] */
function heightAs(name, owner) {
  const observer = new ResizeObserver(([{ target, borderBoxSize: [{ blockSize }] }]) =>
    /** @type {HTMLElement} */ (owner ?? target).style.setProperty(name, `${blockSize}px`)
  );
  return (/** @type {Element | null} */ element) => element ? observer.observe(element) : observer.disconnect();
}
const verdictRef = heightAs("--verdict-height");
const headlineRef = heightAs("--headline-height", document.documentElement);

export function Verdict() {
  const bestKey = useSession((state) => state.page?.bestKey);
  const [isUnfolded, setUnfolded] = useState(false);
  const verdict = useSession((state) => state.page?.verdict);
  const fixesKey = useSession((state) => state.page?.fixesKey);
  const frame = { id: "verdict", role: "status", ref: verdictRef };
  if (!verdict) return h("section", frame, h("p", { className: "reason" }, "Computing…"));
  /** @param {[string, string]} figure @param {number} key */
  const figure = ([number, caption], key) =>
    h("span", { key, className: "figure" }, h("b", null, number), ` ${caption} `);
  const headline = h(
    "div",
    { className: "headline", ref: headlineRef },
    h("strong", { className: "badge" }, verdict.badge),
    verdict.figures.map(figure),
    fixesKey && button("show-cause", "Why? ↑", () => scrollTo({ top: 0, behavior: "smooth" })),
    h("span", { className: "aside" }, verdict.aside),
  );
  const [cause, ...more] = verdict.reasons;
  const details = [...(fixesKey ? [] : more), ...verdict.intervals].join(" ");
  const toggle = button("verdict-details", "Details", () => setUnfolded(!isUnfolded), { "aria-expanded": isUnfolded });
  const body = h(
    "div",
    { className: verdict.state },
    headline,
    h("ul", { className: "checks", "aria-label": "Checks" }, verdict.checks.map(checkItem)),
    h("p", { className: "reason" }, h("span", null, cause), toggle),
    fixesKey && h(Fixes, { wanted: fixesKey }),
    details && h("p", { className: "reason details" }, details),
    cautions(verdict.cautions),
    bestKey && h(BestLine, { wanted: bestKey }),
  );
  return h("section", frame, body);
}

export function Conditions() {
  const conditions = useSession((state) => state.page?.conditions);
  const isAssumed = useSession((state) => state.page?.hardware.assumed.includes("radio.noise_figure_db"));
  return h("span", null, conditions, isAssumed && " Noise and SNR threshold are assumptions.");
}
