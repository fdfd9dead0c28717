// The panels of the Learn page.

import { h, useState } from "../react.js";
import * as session from "../session.js";
import { useSession } from "../session.js";
import { isAnswerHeld, predict } from "./charts.js";
import { button, Table, withSubscripts as text } from "./elements.js";
import { Field } from "./field.js";
import { AntennaType } from "./hardware.js";

/** @param {LessonState} props */
function Prediction({ name, question, choices, answer, explanation }) {
  const chosen = useSession((state) => state.predictions[name] ?? null);
  /** @param {string} title @param {number} index */
  const choice = (title, index) =>
    h(
      "button",
      { key: title, "aria-pressed": index === chosen, onClick: () => predict(index) },
      title,
    );
  const verdict = chosen === answer ? "✔ Correct. " : `✖ The answer is “${choices[answer]}”. `;
  return h(
    "div",
    { id: "prediction" },
    h("p", null, h("b", null, "Predict. "), text(question)),
    h("div", { className: "actions" }, choices.map(choice)),
    h("p", { role: "status" }, chosen !== null && [h("b", { key: "verdict" }, verdict), text(explanation)]),
  );
}

/** @param {LessonState} props */
function Challenge({ steps }) {
  const isDone = steps.every(([, holds]) => holds);
  /** @param {[string, boolean]} step */
  const step = ([words, holds]) => h("li", { key: words, className: holds ? "holds" : "" }, holds ? "✔ " : "✖ ", words);
  return h(
    "div",
    { id: "challenge", className: isDone ? "done" : "", role: "status" },
    h("b", null, isDone ? "Challenge met!" : "Challenge: make all of these true"),
    h("ul", null, steps.map(step)),
  );
}

export function LessonPanel() {
  const lesson = useSession((state) => state.page?.lesson);
  const isHeld = useSession(isAnswerHeld);
  const [reread, setReread] = useState("");
  if (!lesson) return null;
  const { name, antenna } = lesson;
  function restart() {
    session.update({ predictions: session.without(session.state.predictions, [name]) });
    session.send({ type: "restart", lesson: name });
  }
  /** @param {FieldProps} properties */
  const slider = (properties) => h(Field, { ...properties, key: properties.name, id: `lesson-${properties.name}` });
  return h(
    "section",
    { id: "lesson", className: isHeld || reread === name ? "panel predicting" : "panel" },
    h("h2", null, lesson.title),
    h("p", { className: "introduction" }, text(lesson.text)),
    h("p", { className: "formula" }, text(lesson.formula)),
    h(Prediction, { ...lesson, key: name }),
    antenna &&
      h(AntennaType, { antenna, title: "Antenna", id: "lesson-type", types: { array: "Array", dish: "Dish" } }),
    h("div", { key: `${name}-sliders`, className: "sliders" }, lesson.sliders.map(slider)),
    h(Challenge, lesson),
    h(
      "div",
      { className: "actions" },
      button("next-lesson", "Next", () => session.go({ page: "learn", options: { view: lesson.next } }), {
        className: "primary",
      }),
      button("restart-lesson", "Start again", restart, { disabled: isHeld }),
      !isHeld &&
        button("reread", "Text", () => setReread(reread === name ? "" : name), { "aria-pressed": reread === name }),
      button(
        "carry",
        "Open in Explore",
        () => session.go({ page: "explore", options: {} }, { type: "carry", lesson: name }),
      ),
    ),
  );
}

export function FigurePanel() {
  const figure = useSession((state) => state.page?.figure);
  if (!figure) return null;
  const { label, route, quoted } = figure;
  const open = () => session.go(route, { type: "carry", figure: label });
  return h(
    "section",
    { id: "paper-figure", className: "panel", tabIndex: 0, "aria-label": "Against the paper" },
    h("h2", null, text(figure.title)),
    h("p", null, `${figure.source} The verdict above is for the figure's base design.`),
    quoted.length
      ? h(Table, { id: "quoted", rows: quoted })
      : h("p", null, "The paper quotes no numbers for this figure."),
    h("h3", null, "Assumptions"),
    figure.assumed.map((line) => h("p", { key: line }, text(line))),
    h(
      "div",
      { className: "actions" },
      button("carry", `Open in ${route.page === "design" ? "Design" : "Explore"}`, open, { className: "primary" }),
    ),
  );
}
