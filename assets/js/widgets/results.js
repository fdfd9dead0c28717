// The verdict and the link budget.

import { h } from "../react.js";
import { useSession } from "../session.js";
import { cautions, Table } from "./elements.js";

export function Budget() {
  return h(Table, { id: "budget", rows: useSession((state) => state.page?.budget) ?? [] });
}

export function Verdict() {
  const verdict = useSession((state) => state.page?.verdict);
  const frame = { id: "verdict", role: "status" };
  if (!verdict) return h("section", frame, h("p", { className: "reason" }, "Computing…"));
  /** @param {[string, string]} figure @param {number} key */
  const figure = ([number, caption], key) =>
    h("span", { key, className: "figure" }, h("b", null, number), ` ${caption} `);
  const headline = h(
    "div",
    { className: "headline" },
    h("strong", { className: "badge" }, verdict.badge),
    verdict.figures.map(figure),
    h("span", { className: "aside" }, verdict.aside),
  );
  const reasons = verdict.reasons.map((text, key) => h("p", { key, className: "reason" }, text));
  return h("section", frame, h("div", { className: verdict.state }, headline, reasons, cautions(verdict.cautions)));
}

/** @param {{ more: string }} props */
export const Conditions = ({ more }) => h("span", null, useSession((state) => state.page?.conditions), " ", more);
