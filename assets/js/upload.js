// A file goes to the server first, and then an action names it.

import { config } from "./config.js";
import * as session from "./session.js";

const PART_BYTES = 100e6;
const MAX_TIFF_PARTS = 6; // as callbacks/terrain_actions.py allows
const MAX_TRIES = 30;
const RETRY_MS = 2000;
const TIFF_MARKS = ["II*\0", "MM\0*", "II+\0", "MM\0+"];

/**
 * Returns the names of the file's parts on the server, or else says why not and returns null.
 * @param {File} file @param {boolean} [isTerrain] Only a window of a GeoTIFF is read, so it may be larger.
 */
export async function upload(file, isTerrain) {
  /** @param {string} cause */
  const refuse = (cause) => {
    session.update({ notice: { kind: "error", text: `Cannot open "${file.name}": ${cause}.` } });
    return null;
  };
  try {
    const partBytes = isTerrain ? PART_BYTES : config.maxBytes;
    const parts = Math.ceil(file.size / partBytes) || 1;
    if (file.size > config.maxBytes && !(isTerrain && TIFF_MARKS.includes(await file.slice(0, 4).text()))) {
      return refuse(config.tooLarge);
    }
    if (parts > MAX_TIFF_PARTS) {
      return refuse("larger than 600 MB, the page's limit for a GeoTIFF. The backhaul command reads any size");
    }
    session.update({ notice: { kind: "wait", text: `Reading "${file.name}"…` } });
    const names = [];
    for (let part = 0; part < parts; part++) {
      const body = file.slice(part * partBytes, (part + 1) * partBytes);
      const { upload: name, error } = await sendPart(body);
      if (error) return refuse(error);
      names.push(String(name));
    }
    return names;
  } catch {
    // A server that has no room for a file may hang up without an answer.
    const fault = await session.serverFault(Math.min(file.size, PART_BYTES));
    return refuse(fault ? fault[0].toLowerCase() + fault.slice(1, -1) : "it could not be read or sent to the server");
  }
}

/** Waits its turn at a busy server. @param {Blob} body @returns {Promise<{ upload?: string, error?: string }>} */
export async function sendPart(body, query = "") {
  const headers = { "Content-Type": "application/octet-stream" };
  for (let tries = 1;; tries++) {
    const answer = await (await fetch(`${config.root}upload${query}`, { method: "POST", headers, body })).json();
    if (!answer.retry || tries === MAX_TRIES) return answer;
    await new Promise((done) => setTimeout(done, RETRY_MS));
  }
}
