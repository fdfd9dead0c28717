// Small pieces that the widgets share.

import { config } from "../config.js";
import { h } from "../react.js";

/** @param {string} symbol */
export function symbolOf(symbol, key = 0) {
  const [letter, subscript] = symbol.split("_");
  return h("abbr", { key, title: config.symbols[symbol] }, letter, subscript && h("sub", null, subscript));
}

// "H_u" becomes a symbol with a subscript and its meaning; a field's dotted name stays as it is.
/** @param {string} text */
export function withSubscripts(text) {
  return text.split(/(?<=^|[ (])(\p{L}[_^][\p{L}\d]+)/u).map((part, key) => {
    if (key % 2 === 0) return part;
    const [base, power] = part.split("^");
    return power ? h("span", { key }, base, h("sup", null, power)) : symbolOf(part, key);
  });
}

/** @param {{ id: string, rows: string[][] }} props */
export function Table({ id, rows: [header = [], ...rows] }) {
  /** @param {string} tag @param {string[]} row */
  const cells = (tag, row) =>
    row.map((text, key) => h(text ? tag : "td", { key }, withSubscripts(text.replace(/^-/, "−"))));
  return h(
    "table",
    { id },
    h("thead", null, h("tr", null, cells("th", header))),
    h(
      "tbody",
      null,
      rows.map((row, key) => h("tr", { key, className: row[0].startsWith("=") ? "total" : "" }, cells("td", row))),
    ),
  );
}

/** @param {string} id @param {string} text @param {(() => unknown) | null} onClick @param {Attributes} [more] */
export const button = (id, text, onClick, more) => h("button", { id, onClick, ...more }, text);

/** @param {readonly string[]} texts */
export const cautions = (texts) => texts.map((key) => h("p", { key, className: "caution" }, "⚠ ", withSubscripts(key)));

/** @param {string | undefined} key */
export const fieldError = (key) => key && h("p", { key, className: "field-error", role: "alert" }, key);

/**
 * `other` is shown while the value is none of the choices.
 * @param {{ id: string, label: string, value?: string | number, choices: Record<string, string>,
 *   onChoose: (name: string) => void, className: string, other?: string }} props
 */
export function Select({ id, label, value = "", choices, onChoose, className, other }) {
  const options = Object.entries(choices).map(([key, title]) => h("option", { key, value: key }, title));
  if (other) options.unshift(h("option", { key: "", value: "", disabled: true }, other));
  const select = h(
    "select",
    { id, value, "aria-label": label, onChange: (event) => onChoose(event.target.value) },
    options,
  );
  return h("label", { className }, h("span", null, label), select);
}
