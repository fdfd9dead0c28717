// The dialog in which a modem's modes are typed. The server reads its table as it would a file.

import { h, useEffect, useRef, useState } from "../react.js";
import * as session from "../session.js";
import { useSession } from "../session.js";
import { button, fieldError, Select } from "./elements.js";
import { dbm } from "./field.js";

const KEY = "radio.modem";
const MAX_MODES = 32; // as backhaul_core/scenario/modem.py allows
const [SNR, LEVEL, BACKOFF, POWER] = ["SNR (dB)", "Threshold (dBm)", "Back-off (dB)", "Tx power (dBm)"];
const HEADER = ["Name", SNR, "Rate (Mbit/s)", BACKOFF];
const EMPTY_ROW = ["", "", "", ""];

export const openModeEditor = () => session.update({ isEditingModes: true });
const close = () => session.update({ isEditingModes: false, errors: session.without(session.state.errors, [KEY]) });

/** Returns a cell under another column title, with the same meaning. @param {string} cell @param {string} title */
function converted(cell, title) {
  const { hardware, values } = /** @type {PageState} */ (session.state.page);
  const number = Number(cell.replace(",", ".").replace("−", "-"));
  if (!cell.trim() || Number.isNaN(number)) return cell;
  const fullDbm = Number(dbm(Number(values["uplink.power_w"])).toFixed(1));
  const shifted = { [SNR]: number - hardware.noiseDbm, [LEVEL]: number + hardware.noiseDbm }[title];
  return String(Number((shifted ?? fullDbm - number).toFixed(2)));
}

function Editor() {
  const { modes, modemNote, noiseDbm } = /** @type {PageState} */ (session.state.page).hardware;
  const [table, setTable] = useState([HEADER, ...(modes.length ? modes : [EMPTY_ROW, EMPTY_ROW, EMPTY_ROW])]);
  const [isSent, setSent] = useState(false);
  const isWaiting = useSession((state) => KEY in state.pending);
  const error = useSession((state) => state.errors[KEY]?.message);
  const dialog = useRef(null);
  useEffect(() => dialog.current.showModal(), []);
  useEffect(() => void (isSent && !isWaiting && !error && close()), [isSent, isWaiting, error]);
  const [header, ...rows] = table;

  /** @param {number} column @param {(cell: string, row: number) => string} change */
  const setColumn = (column, change) =>
    setTable(table.map((cells, row) => cells.map((cell, at) => at === column ? change(cell, row) : cell)));
  /** @param {number} column @param {string} label @param {string[]} titles */
  const menu = (column, label, ...titles) =>
    h(Select, {
      id: `mode-column-${column}`,
      label,
      className: "",
      value: header[column],
      choices: Object.fromEntries(titles.map((title) => [title, title])),
      onChoose: (title) => setColumn(column, (cell, row) => row ? converted(cell, title) : title),
    });
  /** @param {string[]} cells @param {number} index */
  function line(cells, index) {
    /** @param {string} value @param {number} column */
    const box = (value, column) =>
      h("input", {
        type: "text",
        value,
        maxLength: 40,
        "aria-label": `Row ${index + 1}: ${header[column]}`,
        onChange: (event) => setColumn(column, (cell, row) => row === index + 1 ? event.target.value : cell),
      });
    const remove = () => setTable(table.filter((_, row) => row !== index + 1));
    return h(
      "tr",
      { key: index },
      h("th", { scope: "row" }, index + 1),
      cells.map((cell, key) => h("td", { key }, box(cell, key))),
      h("td", null, h("button", { onClick: remove, "aria-label": `Remove row ${index + 1}` }, "×")),
    );
  }
  function apply() {
    session.edit(KEY, JSON.stringify(table));
    setSent(true);
  }
  const titles = [
    "",
    header[0],
    menu(1, "Threshold as", SNR, LEVEL),
    header[2],
    menu(3, "Power as", BACKOFF, POWER),
    "",
  ];
  const noise = `A threshold in dBm is counted over the scenario's noise power, ${noiseDbm.toFixed(1)} dBm`;
  return h(
    "dialog",
    { id: "mode-editor", ref: dialog, onClose: close, "aria-labelledby": "mode-editor-title" },
    h("h2", { id: "mode-editor-title" }, "The modem's modes"),
    h("p", null, `${noise.replace("-", "−")}, so set the bandwidth and noise figure first. `, modemNote),
    h(
      "table",
      null,
      h("thead", null, h("tr", null, titles.map((title, key) => h(title ? "th" : "td", { key }, title)))),
      h("tbody", null, rows.map(line)),
    ),
    fieldError(error),
    h(
      "div",
      { className: "actions" },
      button("add-mode", "Add a mode", () => setTable([...table, EMPTY_ROW]), { disabled: rows.length >= MAX_MODES }),
      button("modes-cancel", "Cancel", close),
      button("modes-apply", "Use these modes", apply, { className: "primary", disabled: isWaiting }),
    ),
  );
}

export const ModeEditor = () => useSession((state) => state.isEditingModes && state.page) ? h(Editor) : null;
