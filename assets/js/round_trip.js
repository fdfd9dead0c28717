// Calls the Dash callback of callbacks/round_trip.py.
//
// Dash's own renderer would visit every component several times on the way there and back, which
// takes a quarter of a slider move. So this posts the same request itself.

import { config } from "./config.js";

const OUTPUTS = ["reply", "download"];

/** Resolves to nothing if there is no reply. The queue then retries. @param {PageRequest} request */
export async function roundTrip(request) {
  const body = JSON.stringify({
    output: `..${OUTPUTS.map((id) => `${id}.data`).join("...")}..`,
    outputs: OUTPUTS.map((id) => ({ id, property: "data" })),
    inputs: [{ id: "request", property: "data", value: request }],
    changedPropIds: ["request.data"],
  });
  const sent = { method: "POST", headers: { "Content-Type": "application/json" }, body };
  const outputs = await fetch(`${config.root}_dash-update-component`, sent)
    .then((response) => response.json())
    .then(({ response }) => response, () => undefined);
  if (outputs?.download) dash_clientside.set_props("download", outputs.download);
  return /** @type {Reply | undefined} */ (outputs?.reply.data);
}
