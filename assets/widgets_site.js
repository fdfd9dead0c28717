// The Site page's panel, and the weather's menus.
(function () {
  "use strict";

  const { createElement: h } = window.React;
  const session = window.backhaulSession;
  const { useSession } = session;
  const { ValueBox } = window.backhaul_widgets;

  function Select({ id, label, value, choices, onChange, className, other }) {
    const options = choices.map(([name, title]) => h("option", { key: name, value: name }, title));
    const select = h(
      "select",
      { id, value: value ?? "", "aria-label": label, onChange: (event) => onChange(event.target.value) },
      other && h("option", { value: "", disabled: true }, other),
      options,
    );
    return h("label", { className }, !other && label, select);
  }

  function Choice({ name, label, choices }) {
    const value = useSession((state) => state.page?.values[name]);
    const onChange = (chosen) => session.send({ type: "choose", key: name, value: chosen });
    return h(Select, { id: name, label, value, choices, onChange, className: "choice-field" });
  }

  function WeatherMenu({ presets }) {
    const value = useSession((state) => state.page?.weather);
    const onChange = (name) => session.send({ type: "weather", name });
    const choices = presets.map((name) => [name, name]);
    const shown = { id: "weather-preset", label: "Weather preset", other: "Your own" };
    return h(Select, { ...shown, value, choices, onChange, className: "weather-menu" });
  }

  function Conditions({ more }) {
    return h("span", null, useSession((state) => state.page?.conditions), " ", more);
  }

  function Station({ end, title, reading, height }) {
    const errors = useSession((state) => state.errors);
    const box = (field, placeholder) =>
      h(ValueBox, { name: `site.${end}.${field}`, id: `site.${end}.${field}`, "aria-label": `${title} ${field}`, placeholder });
    const refusals = ["name", "coordinates"].map((field) => errors[`site.${end}.${field}`]?.message);
    return h(
      "div",
      { className: "station", id: `${end}-station` },
      h("b", null, title),
      box("name", "Name"),
      box("coordinates", "e.g. 40.446N 79.982W"),
      refusals.filter(Boolean).map((text) => h("p", { key: text, className: "field-error", role: "alert" }, text)),
      reading && h("p", null, reading),
      h("p", null, height),
    );
  }

  function SitePanel({ maxBytes, tooLarge }) {
    const site = useSession((state) => state.page?.site);
    const lost = useSession((state) => state.page?.lostTerrain);
    if (!site) return null;
    const button = (action, text, more) => h("button", { id: action, "data-action": action, ...more }, text);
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
        h(window.backhaul_widgets.FileButton, { ...file, title, maxBytes, tooLarge }),
        button("sample-terrain", "Try a synthetic valley"),
        (site.hasTerrain || lost) && button("remove-terrain", lost ? "Go on without" : "Remove"),
      ),
      h("h2", null, "Sites"),
      h(Station, { end: "source", title: "Source", ...site.stations.source }),
      h(Station, { end: "destination", title: "Destination", ...site.stations.destination }),
      h("h2", null, "Flight"),
      h(
        "table",
        { id: "flight" },
        h("tbody", null, site.flight.map(([label, value]) => h("tr", { key: label }, h("td", null, label), h("td", null, value)))),
      ),
      h("h2", null, "Hand over"),
      h(
        "div",
        { className: "actions" },
        button("report", "Report", { title: "A page to print, with everything in it" }),
        button("kml", "KML", placed),
        button("geojson", "GeoJSON", placed),
        button("plans", "Flight plans", { ...placed, title: "A QGroundControl .plan for each UAV" }),
      ),
      !site.located && h("p", { className: "limits" }, "Maps and flight plans need both sites' coordinates."),
    );
  }

  // The map is a picture, with no points for Plotly to report a click on.
  document.addEventListener("click", (event) => {
    const plot = event.target.closest?.(".js-plotly-plot");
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

  window.backhaul_widgets = { ...window.backhaul_widgets, Choice, WeatherMenu, Conditions, SitePanel };
})();
