// The panels of the Learn page.
(function () {
  "use strict";

  const { createElement: h, useState } = window.React;
  const session = window.backhaulSession;
  const widgets = () => window.backhaul_widgets; // some load after this file
  const text = (words) => widgets().withSubscripts(words);

  function carryOver(source, route) {
    session.go(route, { type: "carry", ...source });
  }

  const predictions = {}; // by lesson, so that they outlast a change of tab

  function Prediction({ name, question, choices, answer, explanation }) {
    const [chosen, setChosen] = useState(predictions[name] ?? null);
    const choose = (index) => setChosen((predictions[name] = index));
    const button = (title, index) =>
      h("button", { key: title, "aria-pressed": index === chosen, onClick: () => choose(index) }, title);
    const verdict = chosen === answer ? "✔ Right. " : `✖ The answer is “${choices[answer]}”. `;
    return h(
      "div",
      { id: "prediction" },
      h("p", null, h("b", null, "Predict. "), text(question)),
      h("div", { className: "actions" }, choices.map(button)),
      h("p", { role: "status" }, chosen !== null && [h("b", { key: "verdict" }, verdict), text(explanation)]),
    );
  }

  function Challenge({ steps }) {
    const isDone = steps.every(([, holds]) => holds);
    const step = ([words, holds]) =>
      h("li", { key: words, className: holds ? "holds" : "" }, holds ? "✔ " : "✖ ", words);
    return h(
      "div",
      { id: "challenge", className: isDone ? "done" : "", role: "status" },
      h("b", null, isDone ? "Challenge met!" : "Challenge: make all of these true"),
      h("ul", null, steps.map(step)),
    );
  }

  function LessonPanel() {
    const lesson = session.useSession((state) => state.page?.lesson);
    if (!lesson) return null;
    const { name } = lesson;
    const slider = (properties) =>
      h(widgets().Field, { ...properties, key: properties.name, id: `lesson-${properties.name}` });
    const button = (id, title, onClick, more) => h("button", { id, onClick, ...more }, title);
    return h(
      "section",
      { id: "lesson", className: "panel" },
      h("h2", null, lesson.title),
      h("p", null, text(lesson.text)),
      h("p", { className: "formula" }, text(lesson.formula)),
      h(Prediction, { ...lesson, key: name }),
      h("div", { key: `${name}-sliders` }, lesson.sliders.map(slider)),
      h(Challenge, lesson),
      h(
        "div",
        { className: "actions" },
        button("next-lesson", "Next", () => session.go({ page: "learn", options: { view: lesson.next } }), { className: "primary" }),
        button("restart-lesson", "Start again", () => session.send({ type: "restart", lesson: name }), { disabled: !lesson.isMoved }),
        button("carry", "Open in Explore", () => carryOver({ lesson: name }, { page: "explore", options: {} })),
      ),
    );
  }

  function FigurePanel() {
    const figure = session.useSession((state) => state.page?.figure);
    if (!figure) return null;
    const { label, route, quoted } = figure;
    const open = () => carryOver({ figure: label }, route);
    return h(
      "section",
      { id: "paper-figure", className: "panel" },
      h("h2", null, text(figure.title)),
      h("p", null, `${figure.source} The verdict above is for the design that it opens with.`),
      quoted.length ? h(widgets().Table, { id: "quoted", rows: quoted }) : h("p", null, "The paper quotes no number from it."),
      h("h3", null, "Assumed"),
      figure.assumed.map((line) => h("p", { key: line }, text(line))),
      h(
        "div",
        { className: "actions" },
        h("button", { id: "carry", className: "primary", onClick: open }, `Open in ${route.page === "design" ? "Design" : "Explore"}`),
      ),
    );
  }

  window.backhaul_widgets = { ...window.backhaul_widgets, LessonPanel, FigurePanel };
})();
