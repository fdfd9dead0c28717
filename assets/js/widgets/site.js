// The Site page's panel, and clicks on its map.

import { h } from "../react.js";
import * as session from "../session.js";
import { useSession } from "../session.js";
import { button, fieldError } from "./elements.js";
import { ValueBox } from "./field.js";
import { FileButton } from "./tools.js";

/** @param {StationState & { end: string, title: string }} props */
function Station({ end, title, reading, height }) {
  const errors = useSession((state) => state.errors);
  /** @param {string} field @param {string} placeholder */
  const box = (field, placeholder) =>
    h(ValueBox, {
      name: `site.${end}.${field}`,
      id: `site.${end}.${field}`,
      "aria-label": `${title} ${field}`,
      placeholder,
    });
  const refusals = ["name", "coordinates"].map((field) => errors[`site.${end}.${field}`]?.message);
  return h(
    "div",
    { className: "station", id: `${end}-station` },
    h("b", null, title),
    box("name", "Name"),
    box("coordinates", "e.g. 40.446N 79.982W"),
    refusals.map(fieldError),
    reading && h("p", null, reading),
    h("p", null, height),
  );
}

export function SitePanel() {
  const site = useSession((state) => state.page?.site);
  const lost = useSession((state) => state.page?.lostTerrain);
  if (!site) return null;
  /** @param {string} type @param {string} text @param {Attributes} [more] */
  const action = (type, text, more) => button(type, text, () => session.send({ type }), more);
  const placed = { disabled: !site.located };
  const file = { id: "load-terrain", type: "terrain", text: "Load file", className: "primary" };
  const title = "A profile (CSV or ITU-R SG3), a GeoTIFF, or an SRTM .hgt";
  return h(
    "section",
    { id: "site-panel", className: "panel" },
    h("h2", null, "Terrain"),
    h("p", { id: "terrain-summary" }, site.terrain),
    h(
      "div",
      { className: "actions" },
      h(FileButton, { ...file, title }),
      action("sample-terrain", "Try a synthetic valley"),
      (site.hasTerrain || lost) && action("remove-terrain", lost ? "Continue without terrain" : "Remove"),
    ),
    h("h2", null, "Sites"),
    h(Station, { end: "source", title: "Source", ...site.stations.source }),
    h(Station, { end: "destination", title: "Destination", ...site.stations.destination }),
    h("h2", null, "Flight"),
    h(
      "table",
      { id: "flight" },
      h(
        "tbody",
        null,
        site.flight.map(([label, value]) => h("tr", { key: label }, h("td", null, label), h("td", null, value))),
      ),
    ),
    h("h2", null, "Export"),
    h(
      "div",
      { className: "actions" },
      action("report", "Report", { title: "A printable page with the whole plan" }),
      action("kml", "KML", placed),
      action("geojson", "GeoJSON", placed),
      action("plans", "Flight plans", { ...placed, title: "A QGroundControl .plan for each UAV" }),
    ),
    !site.located && h("p", { className: "limits" }, "Maps and flight plans need both sites' coordinates."),
  );
}

// The map is a picture, with no points for Plotly to report a click on.
document.addEventListener("click", (event) => {
  /** @type {Untyped} */
  const plot = event.target instanceof Element && event.target.closest(".js-plotly-plot");
  const end = plot?.layout?.meta?.places;
  if (!end) return;
  const area = plot.querySelector(".nsewdrag").getBoundingClientRect();
  const shares = [(event.clientX - area.left) / area.width, (area.bottom - event.clientY) / area.height];
  if (shares.some((share) => share < 0 || share > 1)) return;
  const [east, north] = [plot.layout.xaxis, plot.layout.yaxis].map(
    ({ range: [low, high] }, side) => low + shares[side] * (high - low),
  );
  session.send({ type: "place", end, east, north });
});
