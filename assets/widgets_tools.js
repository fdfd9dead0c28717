// The tools and messages that layouts/widgets.py places. Dash loads session.js first, by its name.
(function () {
  "use strict";

  const { createElement: h, useEffect, useRef, useState } = window.React;
  const session = window.backhaulSession;
  const { useSession } = session;
  const SYMBOLS = JSON.parse(document.getElementById("glossary").textContent);
  const NOTICE_MS = 10000;

  function LinkSwitch({ group, title }) {
    const unlinked = useSession((state) => Boolean(state.page?.unlinked.includes(group)));
    return h(
      "label",
      {
        className: unlinked ? "link-switch unlinked" : "link-switch",
        title: "Untick to set the two antennas separately",
      },
      h("input", {
        type: "checkbox",
        id: `link-${group}`,
        checked: !unlinked,
        "aria-label": `${title}: both alike`,
        onChange: () => session.send({ type: "twins", group, linked: unlinked }),
      }),
      "both alike",
    );
  }

  function Navigation({ pages }) {
    const current = useSession((state) => state.route.page);
    useSession((state) => state.page?.token); // the links carry the scenario into a new tab
    const link = ([page, title]) => {
      const route = { page, options: {} };
      const onClick = (event) => {
        if (event.ctrlKey || event.metaKey || event.shiftKey) return;
        event.preventDefault();
        if (page !== current) session.go(route);
      };
      const href = session.address(route);
      return h("a", { key: page, href, onClick, "aria-current": page === current ? "page" : null }, title);
    };
    return h("nav", { "aria-label": "Pages" }, pages.map(link));
  }

  function MethodMenu({ methods }) {
    const chosen = useSession((state) => state.page?.method ?? "exact");
    const onChange = (event) => session.send({ type: "method", name: event.target.value });
    return h(
      "label",
      { className: "menu method", title: "How the pointing loss is computed" },
      "Method",
      h(
        "select",
        { id: "method", value: chosen, onChange },
        methods.map(([name, title]) => h("option", { key: name, value: name }, title)),
      ),
    );
  }

  function PresetMenu({ presets }) {
    const loaded = useSession((state) => state.page?.preset ?? "");
    return h(
      "label",
      { className: "menu" },
      "Preset",
      h(
        "select",
        {
          id: "preset",
          value: loaded,
          onChange: (event) => session.send({ type: "preset", name: event.target.value }),
        },
        h("option", { value: "", disabled: true }, "Your own"),
        presets.map(({ name, title }) => h("option", { key: name, value: name }, title)),
      ),
    );
  }

  function UndoButton({ id = "undo" }) {
    const possible = useSession((state) => state.history.length > 0);
    const title = "Take back the last change";
    return h("button", { id, title, disabled: !possible, "data-action": "undo" }, "Undo");
  }

  // The file goes to the server first, and then an action of this type names it.
  async function upload(file, type, refuse) {
    session.notify({ kind: "wait", text: `Reading "${file.name}"…` });
    try {
      const headers = { "Content-Type": "application/octet-stream" };
      const sent = await fetch(window.backhaulAddress.upload(), { method: "POST", headers, body: file });
      const { upload: id, error } = await sent.json();
      if (error) refuse(error);
      else session.send({ type, name: file.name, upload: id });
    } catch (failure) {
      refuse("it could not be read or sent to the server");
    }
  }

  function FileButton({ id, type, text, title, accept, className, maxBytes, tooLarge }) {
    const picker = useRef(null);

    function onChange(event) {
      const file = event.target.files[0];
      if (!file) return;
      const refuse = (cause) =>
        session.notify({ kind: "error", text: `Cannot open "${file.name}": ${cause}.` });
      if (file.size > maxBytes) refuse(tooLarge);
      else upload(file, type, refuse);
      event.target.value = ""; // so that the same file can be chosen again
    }

    return h(
      "span",
      null,
      h("button", { id, title, className, onClick: () => picker.current.click() }, text),
      h("input", { type: "file", ref: picker, accept, hidden: true, onChange }),
    );
  }

  function ShareBox() {
    const [copied, setCopied] = useState(false);
    const box = useRef(null);
    const link = session.address();
    useEffect(() => {
      box.current.select();
      // Plain HTTP on a network has no clipboard; the selected text serves there.
      navigator.clipboard?.writeText(link).then(
        () => setCopied(true),
        () => setCopied(false),
      );
    }, [link]);
    return h(
      "span",
      { className: "share-box" },
      h("input", { id: "share-link", ref: box, value: link, readOnly: true, "aria-label": "Link" }),
      copied ? "Copied" : "Copy it from here",
    );
  }

  function Notice() {
    const notice = useSession((state) => state.notice);
    const offline = useSession((state) => state.offline);
    const close = () => session.notify(null);
    useEffect(() => {
      // Errors and links stay until they are closed or outdated.
      if (!["info", "change"].includes(notice?.kind)) return undefined;
      const timer = setTimeout(close, NOTICE_MS);
      return () => clearTimeout(timer);
    }, [notice]);

    if (offline) {
      return h(
        "div",
        { id: "notice", className: "error", role: "alert" },
        h("p", null, "The server is not answering, so the results are out of date. Your changes are kept."),
        h("button", { onClick: session.retry }, "Try again"),
      );
    }
    if (!notice) return null;
    return h(
      "div",
      { id: "notice", className: notice.kind, role: notice.kind === "error" ? "alert" : "status" },
      h("p", null, notice.text),
      notice.kind === "share" && h(ShareBox),
      notice.kind === "change" && h(UndoButton, { id: "notice-undo" }),
      h("button", { onClick: close, "aria-label": "Close", className: "close" }, "×"),
    );
  }

  function symbolOf(symbol, key) {
    const [letter, subscript] = symbol.split("_");
    return h("abbr", { key, title: SYMBOLS[symbol] }, letter, subscript && h("sub", null, subscript));
  }

  // "H_u" becomes a symbol with a subscript and its meaning; a field's dotted name stays as it is.
  function withSubscripts(text) {
    return text.split(/(?<=^|[ (])(\p{L}[_^][\p{L}\d]+)/u).map((part, key) => {
      if (key % 2 === 0) return part;
      const [base, power] = part.split("^");
      return power ? h("span", { key }, base, h("sup", null, power)) : symbolOf(part, key);
    });
  }

  function LookButtons() {
    const look = useSession((state) => state.look);
    const button = (name, title, sign) =>
      h("button", { id: name, title, "aria-label": title, "aria-pressed": look[name], onClick: () => session.toggleLook(name) }, sign);
    return h("div", { className: "tools look" }, button("presenting", "Large type for a projector", "A+"), button("dark", "Dark theme", "◐"));
  }

  function Table({ id, rows: [header = [], ...rows] }) {
    const cells = (tag, row) =>
      row.map((text, key) => h(text ? tag : "td", { key }, withSubscripts(text.replace(/^-/, "−"))));
    return h(
      "table",
      { id },
      h("thead", null, h("tr", null, cells("th", header))),
      h(
        "tbody",
        null,
        rows.map((row, key) =>
          h("tr", { key, className: row[0].startsWith("=") ? "total" : "" }, cells("td", row)),
        ),
      ),
    );
  }

  function Budget() {
    return h(Table, { id: "budget", rows: useSession((state) => state.page?.budget) ?? [] });
  }

  function Verdict() {
    const verdict = useSession((state) => state.page?.verdict);
    const frame = { id: "verdict", role: "status" };
    if (!verdict) return h("section", frame, h("p", { className: "reason" }, "Computing…"));
    const figure = ([number, caption], key) => h("span", { key, className: "figure" }, h("b", null, number), ` ${caption} `);
    const headline = h(
      "div",
      { className: "headline" },
      h("strong", { className: "badge" }, verdict.badge),
      verdict.figures.map(figure),
      h("span", { className: "aside" }, verdict.aside),
    );
    const reasons = verdict.reasons.map((text, key) => h("p", { key, className: "reason" }, text));
    const cautions = verdict.cautions.map((text, key) => h("p", { key, className: "caution" }, `⚠ ${text}`));
    return h("section", frame, h("div", { className: verdict.state }, headline, reasons, cautions));
  }

  const menus = { Navigation, MethodMenu, PresetMenu, LookButtons };
  const widgets = { LinkSwitch, UndoButton, FileButton, Notice, Table, Budget, Verdict, withSubscripts, symbolOf, SYMBOLS };
  window.backhaul_widgets = { ...window.backhaul_widgets, ...menus, ...widgets };
})();
