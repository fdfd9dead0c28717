// Loads Leaflet and the world's outlines, on first use and from our own server.

import { config } from "../config.js";

/** @type {Promise<unknown> | undefined} */
let loading;

export function loadLeaflet() {
  return loading ??= new Promise((onload, reject) => {
    const onerror = () => {
      loading = undefined;
      reject();
    };
    const src = `${config.root}assets/leaflet.js?m=${config.version}`;
    document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror }));
  });
}

/** Returns each country's rings of [latitude, longitude]. tools/outlines.py gives the format. */
export async function loadOutlines() {
  const response = await fetch(`${config.root}assets/outlines.json?m=${config.version}`);
  /** @type {{ per_degree: number, polygons: number[][][] }} */
  const { per_degree: scale, polygons } = await response.json();
  return polygons.map((rings) =>
    rings.map((steps) => {
      let [north, east] = [0, 0];
      return Array.from({ length: steps.length / 2 }, (_, at) => [
        (north += steps[2 * at]) / scale,
        (east += steps[2 * at + 1]) / scale,
      ]);
    })
  );
}
