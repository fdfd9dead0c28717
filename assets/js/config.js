// What the server writes into the document; see layouts/shell.py.

/** @type {PageConfig} */
export const config = JSON.parse(document.getElementById("config")?.textContent ?? "");
