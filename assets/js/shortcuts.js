// The keys for Undo and Redo.

import * as session from "./session.js";

/** Text that is being typed has the browser's own Undo. @param {EventTarget | null} target */
const isTyping = (target) => target instanceof Element && target.closest("dialog, [data-draft], [type=search]");

/** @param {KeyboardEvent} event */
export function onKeyDown(event) {
  const key = event.key?.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || event.altKey || !["z", "y"].includes(key) || isTyping(event.target)) return;
  event.preventDefault();
  session.send({ type: key === "y" || event.shiftKey ? "redo" : "undo" });
}
