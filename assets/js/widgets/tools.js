// The top bar's tools, and the notices.

import { config } from "../config.js";
import { Fragment, h, useEffect, useRef, useState } from "../react.js";
import * as session from "../session.js";
import { useSession } from "../session.js";
import { upload } from "../upload.js";
import { button, Select } from "./elements.js";
import { useIsPresenting } from "./slides.js";

const NOTICE_MS = 10000;

/** @param {Notice | null} notice */
const notify = (notice) => session.update({ notice });

/** @param {{ group: string, title: string }} props */
export function LinkSwitch({ group, title }) {
  const unlinked = useSession((state) => Boolean(state.page?.unlinked.includes(group)));
  const [isPresenting, [showsSecond, setShowsSecond]] = [useIsPresenting(), useState(false)];
  // A projector has room for one antenna of the two.
  const other = unlinked && isPresenting &&
    button(`other-${group}`, "Other antenna", () => setShowsSecond(!showsSecond), {
      className: "other-antenna",
      "aria-pressed": showsSecond,
    });
  const linkSwitch = h(
    "label",
    {
      className: unlinked ? "link-switch unlinked" : "link-switch",
      title: "Untick to set the two antennas separately",
    },
    h("input", {
      type: "checkbox",
      id: `link-${group}`,
      checked: !unlinked,
      "aria-label": `${title}: linked`,
      onChange: () => session.send({ type: "twins", group, linked: unlinked }),
    }),
    "Linked",
  );
  return h(Fragment, null, other, linkSwitch);
}

export function Navigation() {
  const current = useSession((state) => state.route.page);
  useSession((state) => state.page?.token); // the links carry the scenario into a new tab
  const links = Object.entries(config.pages).map(([page, title]) => {
    const route = { page, options: {} };
    /** @param {MouseEvent} event */
    const onClick = (event) => {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      if (page !== current) session.go(route);
    };
    const href = session.address(route);
    return h("a", { key: page, href, onClick, "aria-current": page === current ? "page" : null }, title);
  });
  return h("nav", { "aria-label": "Pages" }, links);
}

/**
 * A menu whose `name` is both its key in the reply and the type of its action.
 * @param {{ name: "method" | "preset" | "weather" | "radio" | "modem", id: string, label: string, className: string,
 *   choices: Record<string, string>, other?: string }} props
 */
export function Menu({ name, ...props }) {
  const value = useSession((state) => state.page?.[name]);
  return h(Select, { ...props, value, onChoose: (chosen) => session.send({ type: name, name: chosen }) });
}

/** @param {{ id: string }} props */
export function UndoButton({ id }) {
  const possible = useSession((state) => state.history.length > 0);
  const title = "Undo the last change";
  return button(id, "Undo", null, { title, disabled: !possible, "data-action": "undo" });
}

export function UndoRedo() {
  const [canUndo, canRedo] = [
    useSession((state) => state.history.length > 0),
    useSession((state) => state.future.length > 0),
  ];
  /** @param {string} id @param {string} name @param {string} keys @param {boolean} possible */
  const step = (id, name, keys, possible) =>
    h("button", {
      key: id,
      id,
      className: "step-button",
      title: `${name} (${keys})`,
      disabled: !possible,
      "data-action": id,
    }, name);
  return [step("undo", "Undo", "Ctrl+Z", canUndo), step("redo", "Redo", "Ctrl+Shift+Z", canRedo)];
}

// On a phone and in presentation mode, the tools are in a menu.
export function MenuButton() {
  const [isOpen, setOpen] = useState(false);
  useEffect(() => {
    if (!isOpen) return undefined;
    /** @param {Untyped} event */
    function close({ type, key, target }) {
      const staysOpen = type === "keydown"
        ? key !== "Escape"
        : type === "click" && target.closest("#menu, .menu, .step-button");
      if (!staysOpen) setOpen(false);
    }
    const types = ["click", "change", "keydown"];
    types.forEach((type) => addEventListener(type, close));
    return () => types.forEach((type) => removeEventListener(type, close));
  }, [isOpen]);
  return button("menu", "Menu", () => setOpen(!isOpen), { "aria-expanded": isOpen, "aria-controls": "tool-menu" });
}

/** @param {Attributes & { id: string, text: string, title: string, onFiles: (files: File[]) => unknown }} props */
export function FileButton({ id, text, title, onFiles, ...picking }) {
  const picker = useRef(null);

  /** @param {TargetedEvent} event */
  function onChange(event) {
    if (event.target.files?.length) onFiles([...event.target.files]);
    event.target.value = ""; // so that the same file can be chosen again
  }

  return h(
    "span",
    null,
    button(id, text, () => picker.current.click(), { title }),
    h("input", { type: "file", ref: picker, hidden: true, onChange, ...picking }),
  );
}

export function OpenButton() {
  /** @param {File[]} files */
  async function onFiles([file]) {
    const names = await upload(file);
    if (names) session.send({ type: "open", name: file.name, upload: names[0] });
  }
  return h(FileButton, { id: "open", text: "Open", title: "Open a scenario JSON file", accept: ".json,.txt", onFiles });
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
    copied ? "Copied" : "Copy this link",
  );
}

export function Notice() {
  const notice = useSession((state) => state.notice);
  const offline = useSession((state) => state.offline);
  const close = () => notify(null);
  useEffect(() => {
    // Errors, warnings and links stay until they are closed or outdated.
    if (!["info", "change"].includes(notice?.kind ?? "")) return undefined;
    const timer = setTimeout(close, NOTICE_MS);
    return () => clearTimeout(timer);
  }, [notice]);

  if (offline) {
    return h(
      "div",
      { id: "notice", className: "error", role: "alert" },
      h("p", null, "The server is not answering, so the results are out of date. Your changes are kept."),
      h("button", { onClick: () => session.queue.send() }, "Try again"),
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

export function AppearanceButtons() {
  const appearance = useSession((state) => state.appearance);
  /** @param {keyof typeof appearance} name @param {string} title @param {string} sign */
  const toggle = (name, title, sign) =>
    button(name, sign, () => session.toggleAppearance(name), {
      title,
      "aria-label": title,
      "aria-pressed": appearance[name],
    });
  return h(
    "div",
    { className: "tools appearance" },
    toggle("presenting", "Presentation mode: large charts for a projector", "Present"),
    toggle("dark", "Dark theme", "◐"),
  );
}
