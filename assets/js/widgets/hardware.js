// The controls for antenna types, the modem and the link's directions.

import { h } from "../react.js";
import * as session from "../session.js";
import { useSession } from "../session.js";
import { upload } from "../upload.js";
import { button, Select } from "./elements.js";
import { openModeEditor } from "./mode_editor.js";
import { FileButton, Menu } from "./tools.js";

const TYPES = { array: "Array", dish: "Dish", datasheet: "Datasheet" };
const DIRECTIONS = { "one-way": "one-way", "two-way": "two-way" };
const CSV_HINT = "A table with a row for each mode: its SNR (dB) or threshold (dBm), its rate, and its power";

/** @param {{ antenna: string, title: string, id?: string, types?: Record<string, string> }} props */
export function AntennaType({ antenna, title, id = `${antenna}.type`, types = TYPES }) {
  const name = `${antenna}.type`;
  const value = useSession((state) => state.pending[name] ?? state.page?.values[name]);
  const figures = useSession((state) => state.page?.hardware.antennas[antenna]);
  /** @param {string} type */
  const onChoose = (type) => session.edit(name, type);
  return h(
    "div",
    { className: "antenna-type" },
    h(Select, { id, label: `${title}: type`, value, choices: types, onChoose, className: "" }),
    h("p", { title: "Gain, beamwidth at half power, and size" }, figures),
  );
}

/** @param {File[]} files */
async function openModem([file]) {
  const names = await upload(file);
  if (names) session.send({ type: "modem-file", name: file.name, upload: names[0] });
}

/** @param {{ id: string, modems: Record<string, string> }} props */
export function ModemChoice({ id, modems }) {
  const isShannon = useSession((state) => state.page?.modem === "shannon");
  const note = useSession((state) => state.page?.hardware.modemNote);
  return h(
    "div",
    { className: "modem", title: note },
    h(Menu, { name: "modem", id, label: "Modem", className: "choice-field", choices: modems, other: "Your own" }),
    h(
      "div",
      { className: "actions" },
      button(`${id}-edit`, isShannon ? "Enter modes" : "Edit modes", openModeEditor),
      h(FileButton, { id: `${id}-file`, text: "Load CSV", title: CSV_HINT, onFiles: openModem }),
    ),
  );
}

/** @param {{ id: string }} props */
export function Directions({ id }) {
  const value = useSession((state) => state.page?.values["radio.directions"]);
  /** @param {string} name */
  const onChoose = (name) => session.send({ type: "directions", name });
  const other = value === "" ? "partly two-way" : undefined;
  return h(Select, { id, label: "Link", value, choices: DIRECTIONS, other, onChoose, className: "choice-field" });
}
