// Draws a part of the layout that no callback reads or writes; see layouts/widgets.py.
(function () {
  "use strict";

  const { createElement: h, useMemo } = window.React;

  function element(node) {
    if (!node?.type) return node;
    const { children = [], ...properties } = node.props;
    const type = node.namespace === "backhaul_widgets" ? window.backhaul_widgets[node.type] : node.type.toLowerCase();
    return h(type, properties, ...[children].flat().map(element));
  }

  function Frame({ parts }) {
    return useMemo(() => h(window.React.Fragment, null, ...parts.map(element)), [parts]);
  }

  window.backhaul_widgets = { ...window.backhaul_widgets, Frame };
})();
