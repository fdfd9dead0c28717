// The tabs of a page, with the open view's choices and its finding.

import { h } from "../react.js";
import * as session from "../session.js";
import { useSession } from "../session.js";
import { cautions, fieldError, Table, withSubscripts } from "./elements.js";
import { TextBox } from "./field.js";
import { tableParts, useIsPresenting } from "./slides.js";

// A range belongs to its parameter, so choosing another one clears it.
/** @param {string} name @param {string} value */
function choose(name, value) {
  const { page, options } = session.state.route;
  const cleared = { [`${name}-from`]: "", [`${name}-to`]: "" };
  session.go({ page, options: { ...options, ...cleared, [name]: value } });
}

/** @param {Control} props */
export function ViewMenu({ name, label, value, choices = [] }) {
  /** @param {Choice} choice */
  const option = (choice) => h("option", { key: choice.value, value: choice.value }, choice.title);
  const groups = [...new Set(choices.map((choice) => choice.group))];
  /** @param {string} group */
  const items = (group) => choices.filter((choice) => choice.group === group).map(option);
  return h(
    "label",
    { className: "choice" },
    h("span", null, label),
    h(
      "select",
      { id: `choose-${name}`, value, onChange: (event) => choose(name, event.target.value) },
      groups.map((group) => (group ? h("optgroup", { key: group, label: group }, items(group)) : items(group))),
    ),
  );
}

/** @param {Control} props */
function Bound({ name, label, placeholder, error }) {
  const shown = useSession((state) => state.route.options[name] ?? "");
  /** @param {string} text */
  const onCommit = (text) => choose(name, text);
  return h(
    "label",
    null,
    label,
    h(TextBox, { id: `choose-${name}`, shown, placeholder, onCommit, "aria-invalid": Boolean(error) }),
  );
}

// Each menu shares a line with the bounds that follow it.
/** @param {Control[]} controls */
function lines(controls) {
  /** @type {object[][]} */
  const grouped = [];
  for (const control of controls) {
    if (control.choices) grouped.push([]);
    grouped.at(-1)?.push(h(control.choices ? ViewMenu : Bound, { key: control.name, ...control }));
  }
  return grouped.map((line, key) => h("div", { key }, line));
}

export function ViewBar() {
  const view = useSession((state) => state.page?.view);
  if (!view) return null;
  /** @param {Choice} choice */
  const tab = ({ value, title }) =>
    h(
      "button",
      { key: value, "aria-pressed": value === view.tabs.value, onClick: () => choose("view", value) },
      title,
    );
  return h(
    "div",
    {
      className: `view-bar${view.stacked ? " stacked" : ""}${view.cards.length ? "" : " no-charts"}`,
      "data-view": view.tabs.value,
    },
    h("div", { className: "tabs", role: "group", "aria-label": "View" }, view.tabs.choices?.map(tab)),
    view.controls.length > 0 && h("div", { className: "choices" }, lines(view.controls)),
    view.controls.map(({ error }) => fieldError(error)),
    view.finding && h("p", { id: "finding" }, withSubscripts(view.finding)),
    cautions(view.warnings),
  );
}

export function ViewTable() {
  const view = useSession((state) => state.page?.view);
  const isPresenting = useIsPresenting();
  const frame = { tabIndex: 0, role: "region", "aria-label": "Table", className: "view-table" };
  return view &&
    tableParts(view, isPresenting).map(({ id, table }) =>
      h("div", { key: id, id: `${id}-card`, ...frame, "data-view": view.tabs.value }, h(Table, { id, rows: table }))
    );
}
