// A parameter's slider and typed value. The text goes to the server as typed, to be judged there.
(function () {
  "use strict";

  const { createElement: h, useRef, useState } = window.React;
  const session = window.backhaulSession;
  const { useSession } = session;
  const LOG_STEP_DECADES = 0.05;
  const MOST_CHARACTERS = 2000; // far more than any value, and far less than a request may hold
  const ASSUMED_HINT = "The paper gives no value for this. The default is an assumption: check it.";

  // The slider's ends: its handy range, cut to what fits now and stretched to hold the value.
  function sliderScale(slider, value, lowest, highest) {
    const low = Math.min(Math.max(slider.low, lowest ?? -Infinity), value);
    const high = Math.max(Math.min(slider.high, highest ?? Infinity), value);
    if (slider.step === null) {
      const snapped = (end, round) => round(Math.log10(end) / LOG_STEP_DECADES) * LOG_STEP_DECADES;
      const step = LOG_STEP_DECADES;
      return { min: tidy(snapped(low, Math.ceil)), max: tidy(snapped(high, Math.floor)), step };
    }
    const { step } = slider;
    return { min: tidy(Math.ceil(tidy(low / step)) * step), max: high, step };
  }

  function tidy(number) {
    return Number(number.toPrecision(12));
  }

  function spelled(value) {
    if (typeof value !== "number") return value;
    return value !== 0 && Math.abs(value) < 1e-4 ? value.toExponential() : String(value);
  }

  // A box whose text counts once Enter is pressed or the box is left. Esc takes it back.
  function TextBox({ shown, onCommit, onEscape, ...properties }) {
    const [draft, setDraft] = useState(null);
    function commit() {
      if (draft !== null) onCommit(draft);
      setDraft(null);
    }
    function onKeyDown(event) {
      if (event.key === "Enter") commit();
      if (event.key !== "Escape") return;
      setDraft(null);
      onEscape?.();
    }
    const onChange = (event) => setDraft(event.target.value);
    const plain = { type: "text", autoComplete: "off", spellCheck: false, maxLength: MOST_CHARACTERS };
    return h("input", { ...plain, value: draft ?? shown, onChange, onBlur: commit, onKeyDown, ...properties });
  }

  // The box of a scenario's field. A refused text stays in it.
  function ValueBox({ name, ...properties }) {
    const error = useSession((state) => state.errors[name]);
    const shown = useSession((state) => spelled(state.wanted[name] ?? error?.value ?? state.page?.values[name] ?? ""));
    const [onCommit, onEscape] = [(text) => session.edit(name, text), () => session.dropError(name)];
    return h(TextBox, { shown, onCommit, onEscape, "aria-invalid": Boolean(error), ...properties });
  }

  function Field({ name, id = name, label, context, symbol, unit, hint, slider, assumedValue, chainOnly }) {
    const accepted = useSession((state) => state.page?.values[name]);
    const wanted = useSession((state) => state.wanted[name]);
    const error = useSession((state) => state.errors[name]);
    const lowest = useSession((state) => state.page?.limits[name]?.[0]);
    const highest = useSession((state) => state.page?.limits[name]?.[1]);
    const settler = useSession((state) => state.page?.settled[name]);
    const gripped = useSession((state) => state.run?.key === name);
    const scale = useRef(null);

    const value = (typeof wanted === "number" ? wanted : accepted) ?? slider.low;
    const logarithmic = slider.step === null;
    // The scale must not shift under the hand.
    if (!gripped || !scale.current) scale.current = sliderScale(slider, value, lowest, highest);
    const { min, max, step } = scale.current;
    const position = logarithmic ? Math.log10(value) : value;
    const disabled = accepted === undefined || Boolean(settler);
    const fullName = context ? `${label}, ${context}` : label;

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
        symbol && h("i", null, window.backhaul_widgets.symbolOf(symbol)),
        unit && h("span", { className: "unit" }, ` (${unit})`),
        settler && h("span", { className: "assumed settled", title: `Set by ${settler}, on the Site page` }, "from Site"),
        !settler && accepted === assumedValue && h("span", { className: "assumed", title: ASSUMED_HINT }, "assumed"),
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
        "aria-valuetext": `${spelled(value)} ${unit}`,
        onPointerDown: () => session.beginDrag(name),
        onChange: slide,
      }),
      h(ValueBox, { name, id, title: hint, disabled, "aria-label": `${fullName}, typed value` }),
      error && h("p", { className: "field-error", role: "alert" }, error.message),
    );
  }

  window.backhaul_widgets = { ...window.backhaul_widgets, Field, TextBox, ValueBox };
})();
