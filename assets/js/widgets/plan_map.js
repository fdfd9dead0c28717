// The Plan page's map, with its header and switches.

import { loadLeaflet } from "../map/leaflet.js";
import { LinkMap } from "../map/link_map.js";
import { h, useEffect, useRef, useState } from "../react.js";
import * as session from "../session.js";
import { useSession } from "../session.js";
import { ChartHeader } from "./charts.js";
import { button, Select } from "./elements.js";

const PLACING = { source: "the source", destination: "the destination", nothing: "nothing" };
const STREETS_HINT = "Your browser then loads map tiles from the internet, which tells their server where you look.";

/** @param {{ tileUrl: string, tileCredit: string }} props */
export function PlanMap(props) {
  const state = useSession((state) => state.page?.map);
  return state ? h(MapCard, { ...props, state }) : null;
}

/** @param {{ tileUrl: string, tileCredit: string, state: MapState }} props */
function MapCard({ tileUrl, tileCredit, state }) {
  const [element, latest] = [useRef(null), useRef(null)];
  const [map, setMap] = useState(/** @type {LinkMap | null} */ (null));
  const [hasFailed, setFailed] = useState(false);
  const [streets, setStreets] = useState(false);
  const [chosen, setChosen] = useState("");
  const missing = ["source", "destination"].find((end) => !state.sites[end]);
  const placing = latest.current = state.movable ? chosen || missing || "nothing" : "nothing";

  useEffect(() => {
    /** @type {LinkMap | undefined} */
    let made;
    loadLeaflet().then(() => {
      if (!element.current) return;
      made = new LinkMap(element.current, (dragged, { lat, lng }) => {
        const end = dragged ?? latest.current;
        if (end === "nothing") return false;
        session.send({ type: "place", end, latitude: lat, longitude: lng });
        // The next click may come before the reply.
        const isFirst = end === "source" && !session.state.page?.map?.sites.destination;
        latest.current = isFirst ? "destination" : "nothing";
        setChosen("");
        return true;
      });
      setMap(made);
    }, () => setFailed(true));
    return () => made?.remove();
  }, []);
  // A refusal brings no new state, yet the dragged site must go back.
  useEffect(() => map?.show(state), [map, state, useSession((state) => state.notice)]);
  useEffect(() => map?.showStreets(streets ? tileUrl : "", tileCredit), [map, streets]);

  const tick = { type: "checkbox", id: "street-tiles", checked: streets, onChange: () => setStreets(!streets) };
  const controls = h(
    "div",
    { className: "choices" },
    state.movable &&
      h(Select, {
        id: "choose-place",
        label: "A click places",
        className: "choice",
        value: placing,
        choices: PLACING,
        onChoose: setChosen,
      }),
    !missing && button("frame-link", "Show the link", () => map?.frame()),
    tileUrl && h("label", { className: "choice", title: STREETS_HINT }, h("input", tick), "Street map"),
  );
  const prompt = hasFailed
    ? "The map could not be loaded. Reload the page."
    : placing !== "nothing" && `Click the map to place the ${placing}, or paste its coordinates.`;
  return h(
    "section",
    { className: "card", id: "plan-map-card" },
    h("div", { className: "map-header" }, h(ChartHeader, { chart: "", ...state.header }), controls),
    h(
      "div",
      { className: "map-frame", "data-placing": placing, "data-streets": streets },
      h("div", { id: "plan-map", ref: element, role: "application", "aria-label": "Map of the link" }),
      prompt && h("p", { className: "map-prompt" }, prompt),
    ),
  );
}
