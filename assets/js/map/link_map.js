// The link on a Leaflet map. Each layer is replaced only when its part of the state changes.

import { config } from "../config.js";
import { loadOutlines } from "./leaflet.js";

const SITE_ZOOM = 10;
const MAX_ZOOM = 17;
const OPENSTREETMAP =
  '© <a href="https://www.openstreetmap.org/copyright" target="_blank" rel="noreferrer">OpenStreetMap</a> contributors';
const PANES = { outlines: 150, streets: 200, hillshade: 250, shadows: 300 };
const LAND = { color: "#8c96a3", weight: 0.8, fillColor: "#f4f1e8", fillOpacity: 1, interactive: false };
const DRAWN = { smoothFactor: 0, interactive: false };
const SITE_ICON = '<svg viewBox="0 0 24 24"><path d="M12 3 22 21H2Z"/></svg>';

/** Leaflet reads a string as HTML, and users' text must stay text. @param {string} textContent */
const text = (textContent) => Object.assign(document.createElement("span"), { textContent });

export class LinkMap {
  /** @type {Map<string, { key: string, layer: Untyped }>} */
  #layers = new Map();
  /** @type {MapState | undefined} */
  #state;
  #framed = "";
  #keepsView = false;
  #isDragging = false;
  /** Whether the view is still the one that `frame` chose. */
  #isFramed = false;

  /**
   * @param {HTMLElement} element
   * @param {(end: string | null, place: { lat: number, lng: number }) => boolean} onPlace
   *   Called with the site that was dragged, or with null for a click. Returns whether a site moves.
   */
  constructor(element, onPlace) {
    this.onPlace = onPlace;
    // Animations would outlast the next reply, which may move the view again.
    const still = { zoomAnimation: false, fadeAnimation: false };
    const zoom = { minZoom: 1, maxZoom: MAX_ZOOM, zoomSnap: 0.25, doubleClickZoom: false };
    this.map = L.map(element, { trackResize: false, ...zoom, ...still });
    this.map.setView([25, 10], 2).setMaxBounds([[-88, -400], [88, 400]]).attributionControl.setPrefix(false);
    // Outside the map, so that a narrow screen can show the credits below it.
    element.after(this.map.attributionControl.getContainer());
    this.map.on("movestart", () => this.#isFramed = false);
    this.map.on("moveend", () => this.#hideCoveringLabel());
    for (const [name, order] of Object.entries(PANES)) this.map.createPane(name).style.zIndex = order;
    L.control.scale({ imperial: false, maxWidth: 140 }).addTo(this.map);
    this.map.on("click", (/** @type {Untyped} */ { latlng }) => {
      if (Math.abs(latlng.lat) < 85) onPlace(null, latlng);
    });
    this.resizing = new ResizeObserver(() => this.#resize(element));
    this.resizing.observe(element);
    loadOutlines().then((polygons) => this.#addOutlines(polygons), () => {}); // the map works without
  }

  remove() {
    this.resizing.disconnect();
    this.map.remove();
    this.map = null;
  }

  /** @param {MapState} state */
  show(state) {
    this.#state = state;
    const { sites, movable, lines, labels, obstacle, hillshade, shadows, credit } = state;
    const placed = JSON.stringify([Object.values(sites).map(({ at }) => at), hillshade?.url]);
    if (placed !== this.#framed && !this.#keepsView) this.frame();
    [this.#framed, this.#keepsView] = [placed, false];

    this.#set("hillshade", hillshade, ({ url, rim }) => {
      const bounds = L.latLngBounds(rim);
      // Leaflet compares a tile with these bounds before it wraps the tile round the date line.
      return L.tileLayer(config.root + url, { pane: "hillshade", bounds, maxZoom: MAX_ZOOM, updateWhenIdle: true });
    });
    this.#set("credit", credit, () => L.layerGroup([], { attribution: text(credit).innerHTML }));
    this.#set("shadows", shadows, () => L.layerGroup(Object.values(shadows).flatMap(shadowLayers)));
    this.#set("link", [lines, labels, obstacle], () => linkLayer(lines, labels, obstacle));
    if (this.#isDragging) return;
    for (const end of ["source", "destination"]) {
      this.#set(end, sites[end] && [sites[end], movable], () => this.#siteMarker(end, sites[end], movable));
      this.#layers.get(end)?.layer.setLatLng(sites[end].at); // back, if its move was refused
    }
    this.#hideCoveringLabel();
  }

  /** @param {string} url Empty to turn street tiles off. @param {string} credit */
  showStreets(url, credit) {
    // The page's address holds the scenario, so only its origin is sent along.
    const options = { pane: "streets", referrerPolicy: "origin", keepBuffer: 0, updateWhenIdle: true };
    const attribution = credit ? text(credit).innerHTML : OPENSTREETMAP;
    this.#set("streets", url, () => L.tileLayer(url, { ...options, attribution, maxZoom: MAX_ZOOM }));
  }

  frame() {
    const sites = Object.values(this.#state?.sites ?? {}).map(({ at }) => at);
    const points = [...sites, ...this.#state?.lines.flatMap(({ points }) => points) ?? []];
    this.map.invalidateSize();
    if (sites.length === 1) this.map.setView(sites[0], Math.max(this.map.getZoom(), SITE_ZOOM), { animate: false });
    if (sites.length === 2) {
      this.map.fitBounds(points, { padding: [Math.min(this.map.getSize().x / 7, 120), 45], animate: false });
    }
    this.#isFramed = sites.length === 2;
  }

  /** The obstacle's label gives way to the others. Its ring and its hint stay. */
  #hideCoveringLabel() {
    const labels = [...this.map.getPane("tooltipPane").children];
    const label = labels.find(({ classList }) => classList.contains("obstacle"));
    if (!label) return;
    const own = label.getBoundingClientRect();
    const covers = labels.filter((other) => other !== label).map((other) => other.getBoundingClientRect()).some(
      ({ left, right, top, bottom }) => left < own.right && own.left < right && top < own.bottom && own.top < bottom,
    );
    label.style.visibility = covers ? "hidden" : "";
  }

  /** A link that was in view stays in view. @param {HTMLElement} element */
  #resize({ clientWidth, clientHeight }) {
    if (!clientWidth || !clientHeight) return;
    const sites = Object.values(this.#state?.sites ?? {});
    const isInView = () => sites.every(({ at }) => this.map.getBounds().contains(at));
    const [wasInView, refits] = [isInView(), this.#isFramed && clientWidth !== this.map.getSize().x];
    this.map.invalidateSize();
    if (!this.#isDragging && (refits || (wasInView && !isInView()))) this.frame();
  }

  /** @template T @param {string} name @param {T} value @param {(value: NonNullable<T>) => Untyped} build */
  #set(name, value, build) {
    const [key, before] = [JSON.stringify(value), this.#layers.get(name)];
    if (before?.key === key) return;
    before?.layer.remove();
    this.#layers.delete(name);
    if (value) this.#layers.set(name, { key, layer: build(value).addTo(this.map) });
  }

  /** @param {string} end @param {MapPoint} site @param {boolean} draggable */
  #siteMarker(end, { at, title, hint }, draggable) {
    const icon = L.divIcon({
      html: SITE_ICON,
      className: `map-site map-${end}`,
      iconSize: [28, 28],
      tooltipAnchor: [0, 8],
    });
    return L.marker(at, { icon, draggable, autoPan: true, keyboard: false, title: hint })
      .bindTooltip(text(title), { permanent: true, direction: "bottom", className: "map-label" })
      .on("dragstart", () => this.#isDragging = true)
      .on("dragend", (/** @type {Untyped} */ { target }) => {
        this.#isDragging = false;
        this.#keepsView = this.onPlace(end, target.getLatLng());
      });
  }

  /** @param {number[][][][]} polygons */
  #addOutlines(polygons) {
    if (!this.map) return;
    const renderer = L.canvas({ pane: "outlines" });
    // A link across the date line needs the far side of the world beside it.
    const copies = [-360, 0, 360].flatMap((shift) =>
      polygons
        .filter(([outer]) => !shift || outer.some(([, east]) => Math.abs(east + shift) < 220))
        .map((rings) => rings.map((ring) => ring.map(([north, east]) => [north, east + shift])))
    );
    const layers = copies.map((rings) => L.polygon(rings, { ...LAND, renderer }));
    L.layerGroup(layers, { attribution: "Outlines: Natural Earth" }).addTo(this.map);
  }
}

/** @param {MapShadow} shadow */
const shadowLayers = ({ url, bounds, radiusM }) => [
  L.imageOverlay(config.root + url, bounds, { pane: "shadows", className: "map-shadow" }),
  L.circle(L.latLngBounds(bounds).getCenter(), {
    radius: radiusM,
    color: "#4a146e",
    weight: 0.7,
    fill: false,
    interactive: false,
  }),
];

/** @param {MapLine[]} lines @param {MapPoint[]} labels @param {MapPoint | undefined} obstacle */
function linkLayer(lines, labels, obstacle) {
  const layers = [
    ...lines.map(({ points }) => L.polyline(points, { color: "#fff", weight: 5.5, opacity: 0.7, ...DRAWN })),
    ...lines.map(({ points, colour, dash }) =>
      L.polyline(points, { color: colour, weight: 3, dashArray: dash.join(" "), lineCap: "butt", ...DRAWN })
    ),
    ...labels.map(({ at, title }) =>
      L.tooltip(at, {
        content: text(labels.length > 2 ? title.replace("UAV ", "") : title),
        permanent: true,
        direction: "center",
        className: "map-label",
      })
    ),
  ];
  if (obstacle) {
    const icon = L.divIcon({ className: "map-obstacle", iconSize: [16, 16], tooltipAnchor: [0, -4] });
    const label = { permanent: true, direction: "top", className: "map-label obstacle" };
    layers.push(
      L.marker(obstacle.at, { icon, title: obstacle.hint, keyboard: false, zIndexOffset: -1000 }).bindTooltip(
        text(obstacle.title),
        label,
      ),
    );
  }
  return L.layerGroup(layers);
}
