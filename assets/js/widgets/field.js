// A parameter's slider and typed value. The text goes to the server as typed, to be validated there.

import { h, useRef, useState } from "../react.js";
import * as session from "../session.js";
import { useSession } from "../session.js";
import { fieldError, Select, symbolOf } from "./elements.js";

const LOG_STEP_DECADES = 0.05;
const MAX_CHARACTERS = 2000; // far more than any value, and far less than a request may hold
const OTHER_HARDWARE = /diameter_m|efficiency|gain_dbi|beamwidth|return_power/;
const ASSUMED_HINT = "This value is an assumption: check it.";

// The slider's ends: its usual range, cut to the current limits and widened to hold the value.
/** @param {Slider} slider @param {number} value */
function sliderScale(slider, value, lowest = -Infinity, highest = Infinity) {
  const low = Math.min(Math.max(slider.low, lowest), value);
  const high = Math.max(Math.min(slider.high, highest), value);
  if (slider.step === null) {
    /** @param {number} end @param {(value: number) => number} round */
    const snapped = (end, round) => round(Math.log10(end) / LOG_STEP_DECADES) * LOG_STEP_DECADES;
    const step = LOG_STEP_DECADES;
    return { min: tidy(snapped(low, Math.ceil)), max: tidy(snapped(high, Math.floor)), step };
  }
  const { step } = slider;
  return { min: tidy(Math.ceil(tidy(low / step)) * step), max: high, step };
}

/** @param {number} number */
function tidy(number) {
  return Number(number.toPrecision(12));
}

/** @param {string | number} value */
function formatted(value) {
  if (typeof value !== "number") return value;
  return value !== 0 && Math.abs(value) < 1e-4 ? value.toExponential() : String(value);
}

// A box that commits its text on Enter or blur. Esc reverts it.
/** @param {Attributes & { shown: string, onCommit: (text: string) => void, onEscape?: () => void }} props */
export function TextBox({ shown, onCommit, onEscape, ...properties }) {
  const [draft, setDraft] = useState(/** @type {string | null} */ (null));
  function commit() {
    if (draft !== null) onCommit(draft);
    setDraft(null);
  }
  /** @param {TargetedEvent} event */
  function onKeyDown(event) {
    if (event.key === "Enter") commit();
    if (event.key !== "Escape") return;
    setDraft(null);
    onEscape?.();
  }
  const plain = { type: "text", autoComplete: "off", spellCheck: false, maxLength: MAX_CHARACTERS };
  return h("input", {
    ...plain,
    value: draft ?? shown,
    "data-draft": draft === null ? undefined : "",
    onChange: (event) => setDraft(event.target.value),
    onBlur: commit,
    onKeyDown,
    ...properties,
  });
}

// The box of a scenario's field. A refused text stays in it.
/** @param {Attributes & { name: string }} props */
export function ValueBox({ name, ...properties }) {
  const error = useSession((state) => state.errors[name]);
  const shown = useSession((state) => formatted(state.pending[name] ?? error?.value ?? state.page?.values[name] ?? ""));
  const onEscape = () => session.update({ errors: session.without(session.state.errors, [name]) });
  return h(TextBox, {
    shown,
    onCommit: (text) => session.edit(name, text),
    onEscape,
    "aria-invalid": Boolean(error),
    ...properties,
  });
}

/** @param {number} watts */
export const dbm = (watts) => 10 * Math.log10(watts) + 30;

/** A label's unit. A power also shows its value in dBm. @param {string} unit @param {unknown} value */
function unitText(unit, value) {
  const inDbm = unit === "W" && typeof value === "number" ? ` = ${dbm(value).toFixed(1).replace("-", "−")} dBm` : "";
  return unit && h("span", { className: "unit" }, ` (${unit})${inDbm}`);
}

/** @param {string} name @param {"hidden" | "assumed"} list */
const useIsListed = (name, list) => useSession((state) => state.page?.hardware[list].includes(name));

/** @param {FieldProps & { id?: string }} props */
export function Field(props) {
  // Until the first reply, the fields of the default hardware show.
  const isHidden = useIsListed(props.name, "hidden") ?? OTHER_HARDWARE.test(props.name);
  const finer = useSession((state) => JSON.stringify(state.page?.hardware.sliders[props.name]));
  return isHidden ? null : h(SliderField, { ...props, slider: finer ? JSON.parse(finer) : props.slider });
}

// Dash visits each of its components at every change, so a run of fields is one.
/** @param {{ fields: FieldProps[] }} props */
export const Fields = ({ fields }) => fields.map((field) => h(Field, { key: field.name, ...field }));

/** @param {FieldProps & { id?: string }} props */
function SliderField({ name, id = name, label, context, symbol, unit, hint, slider, chainOnly }) {
  const isAssumed = useIsListed(name, "assumed") && id === name; // lessons do not mark them
  const measuredFrom = useSession((state) => state.page?.hardware.measured[name]);
  const accepted = useSession((state) => state.page?.values[name]);
  const pending = useSession((state) => state.pending[name]);
  const error = useSession((state) => state.errors[name]);
  const lowest = useSession((state) => state.page?.limits[name]?.[0]);
  const highest = useSession((state) => state.page?.limits[name]?.[1]);
  const derivedFrom = useSession((state) => state.page?.settled[name]);
  const isDragged = useSession((state) => state.gesture?.key === name);
  const scale = useRef(null);

  const value = Number((typeof pending === "number" ? pending : accepted) ?? slider.low);
  const logarithmic = slider.step === null;
  // The scale must not change during a drag.
  if (!isDragged || !scale.current) scale.current = sliderScale(slider, value, lowest, highest);
  const { min, max, step } = scale.current;
  const position = logarithmic ? Math.log10(value) : value;
  const disabled = accepted === undefined || Boolean(derivedFrom);
  const fullName = context ? `${label}, ${context}` : label;

  /** @param {TargetedEvent} event */
  function slide(event) {
    const at = event.target.valueAsNumber;
    session.slide(name, logarithmic ? Number((10 ** at).toPrecision(2)) : at);
  }

  return h(
    "div",
    { className: chainOnly ? "field when-chain" : "field", "data-field": name },
    h(
      "label",
      { htmlFor: id, title: hint },
      `${label} `,
      symbol && h("i", null, symbolOf(symbol)),
      unitText(unit, accepted),
      derivedFrom &&
        h("span", { className: "assumed derived", title: `Set by ${derivedFrom}, on the Plan page` }, "from Plan"),
      measuredFrom !== undefined &&
        h("span", { className: "assumed measured", title: `From ${measuredFrom || "a flight log"}` }, "measured"),
      !derivedFrom && isAssumed && h("span", { className: "assumed", title: ASSUMED_HINT }, "assumed"),
    ),
    h("input", {
      type: "range",
      min,
      max,
      step,
      value: position,
      disabled,
      style: { "--filled": `${(100 * (position - min)) / (max - min || 1)}%` },
      "aria-label": fullName,
      "aria-valuetext": `${formatted(value)} ${unit}`,
      onPointerDown: () => session.beginDrag(name),
      onChange: slide,
    }),
    h(ValueBox, { name, id, title: hint, disabled, "aria-label": `${fullName}, typed value` }),
    fieldError(error?.message),
  );
}

/** A typed value without a slider. @param {FieldProps} props */
export function NumberField({ name, label, unit, hint }) {
  const isAssumed = useIsListed(name, "assumed");
  const isHidden = useIsListed(name, "hidden");
  const value = useSession((state) => state.page?.values[name]);
  const error = useSession((state) => state.errors[name]);
  const id = `plan-${name}`;
  if (isHidden) return null;
  return h(
    "div",
    { className: "field number" },
    h(
      "label",
      { htmlFor: id, title: hint },
      label,
      unitText(unit.replace("above sea level", "AMSL"), value),
      isAssumed && h("span", { className: "assumed", title: ASSUMED_HINT }, "assumed"),
    ),
    h(ValueBox, { name, id, title: hint }),
    fieldError(error?.message),
  );
}

/** @param {ChoiceProps & { id?: string }} props */
export function ChoiceField({ name, id = name, label, choices }) {
  const value = useSession((state) => state.page?.values[name]);
  /** @param {string} chosen */
  const onChoose = (chosen) => session.send({ type: "choose", key: name, value: chosen });
  return h(Select, { id, label, value, choices, onChoose, className: "choice-field" });
}
