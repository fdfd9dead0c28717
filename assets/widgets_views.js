// The tabs of a page, with the open view's choices and its finding.
(function () {
  "use strict";

  const { createElement: h } = window.React;
  const session = window.backhaulSession;
  const { Table, TextBox, withSubscripts } = window.backhaul_widgets;

  // A range belongs to its parameter, so choosing another one clears it.
  function choose(name, value) {
    const { page, options } = session.current().route;
    const cleared = { [`${name}-from`]: "", [`${name}-to`]: "" };
    session.go({ page, options: { ...options, ...cleared, [name]: value } });
  }

  function Menu({ name, label, value, choices }) {
    const option = (choice) => h("option", { key: choice.value, value: choice.value }, choice.title);
    const groups = [...new Set(choices.map((choice) => choice.group))];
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

  function Bound({ name, label, placeholder, error }) {
    const shown = session.useSession((state) => state.route.options[name] ?? "");
    const onCommit = (text) => choose(name, text);
    return h("label", null, label, h(TextBox, { id: `choose-${name}`, shown, placeholder, onCommit, "aria-invalid": Boolean(error) }));
  }

  // Each menu shares a line with the bounds that follow it.
  function lines(controls) {
    const grouped = [];
    for (const control of controls) {
      if (control.choices) grouped.push([]);
      grouped.at(-1).push(h(control.choices ? Menu : Bound, { key: control.name, ...control }));
    }
    return grouped.map((line, key) => h("div", { key }, line));
  }

  function ViewBar() {
    const view = session.useSession((state) => state.page?.view);
    if (!view) return null;
    const tab = ({ value, title }) =>
      h(
        "button",
        { key: value, "aria-pressed": value === view.tabs.value, onClick: () => choose("view", value) },
        title,
      );
    const errors = view.controls.map((control) => control.error).filter(Boolean);
    return h(
      "div",
      { className: view.stacked ? "view-bar stacked" : "view-bar", "data-view": view.tabs.value },
      h("div", { className: "tabs", role: "group", "aria-label": "View" }, view.tabs.choices.map(tab)),
      view.controls.length > 0 && h("div", { className: "choices" }, lines(view.controls)),
      errors.map((text) => h("p", { key: text, className: "field-error", role: "alert" }, text)),
      view.finding && h("p", { id: "finding" }, withSubscripts(view.finding)),
      view.warnings.map((text) => h("p", { key: text, className: "caution" }, "⚠ ", withSubscripts(text))),
    );
  }

  function ViewTable() {
    const view = session.useSession((state) => state.page?.view);
    if (!view?.table.length) return null;
    const table = h(Table, { id: "view-table", rows: view.table });
    return h("div", { className: "view-table", "data-view": view.tabs.value }, table);
  }

  window.backhaul_widgets = { ...window.backhaul_widgets, ViewBar, ViewTable };
})();
