// Sends a flight log in parts, and has a job read it. The file holds positions, so however that
// ends, the server is told to delete the parts.

import { config } from "./config.js";
import * as jobs from "./jobs.js";
import { send, serverFault, state, subscribe, update } from "./session.js";
import { sendPart } from "./upload.js";

const PART_BYTES = 20e6;
/** The log under way. `key` is its job's. @type {{ key: string, parts: string[] } | null} */
let current = null;
let lastUpload = 0;

/** @param {string[]} parts */
function deleteParts(parts) {
  // A beacon gets through even while the page is closing.
  if (parts.length) navigator.sendBeacon(`${config.root}upload/delete?names=${parts}`);
}

/** Until there is a job, the upload stands in its place, with the same progress bar and Cancel. @param {Partial<Job>} job */
function show(job) {
  const blank = { id: 0, key: "", token: "", ticket: "", share: 0, stage: "Sending the log" };
  update({ jobs: { ...state.jobs, log: { ...blank, phase: "running", ...job } } });
}

/** @param {File} file @param {LogState} limits */
export async function loadLog(file, { maxBytes, tooLarge }) {
  const mine = { key: `upload ${++lastUpload}`, parts: /** @type {string[]} */ ([]) };
  /** @param {string} cause */
  const fail = (cause) =>
    current === mine && show({ key: mine.key, phase: "failed", cause: `Cannot read "${file.name}": ${cause}.` });
  show({ key: mine.key });
  current = mine;
  if (file.size > maxBytes) return fail(tooLarge);
  try {
    for (let at = 0; at < file.size || !at; at += PART_BYTES) {
      // A part in flight is not aborted: the server might keep it under a name that never came back.
      const { upload, error } = await sendPart(file.slice(at, at + PART_BYTES), "?private");
      if (error || !upload) return fail(error ?? "the server did not take it");
      if (current !== mine) return deleteParts([upload]);
      mine.parts.push(upload);
      show({ key: mine.key, share: Math.min((at + PART_BYTES) / file.size, 1) });
    }
  } catch {
    const fault = await serverFault();
    return fail(fault ? fault[0].toLowerCase() + fault.slice(1, -1) : "it could not be sent to the server");
  }
  mine.key = JSON.stringify([file.name, ...mine.parts]);
  jobs.start("log", mine.key, "");
}

subscribe(() => {
  const [job, ended] = [state.jobs.log, current];
  const isItsJob = job?.key === ended?.key;
  if (!ended || (isItsJob && job?.phase === "running")) return;
  current = null;
  deleteParts(ended.parts);
  if (isItsJob && job?.phase === "done") send({ type: "open-log", name: ended.parts[0] });
});
addEventListener("pagehide", () => deleteParts(current?.parts ?? []));
