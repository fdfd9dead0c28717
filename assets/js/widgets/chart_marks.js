// Marks over a chart. They are HTML, so they move without a redraw.

import { h } from "../react.js";
import { useSession } from "../session.js";

/** @param {Untyped} axis @param {number} value */
function shareOf({ type, range: [low, high] }, value) {
  return ((type === "log" ? Math.log10(value) : value) - low) / (high - low);
}

/** A dot, or without `y` a vertical line. @param {{ layout: Untyped, x: number, y?: number | null, className: string }} props */
export function Mark({ layout: { xaxis, yaxis, margin }, x, y, className }) {
  const [across, up] = [shareOf(xaxis, x), typeof y === "number" ? shareOf(yaxis, y) : null];
  if (![across, up ?? 0].every((share) => share >= -0.001 && share <= 1.001)) return null;
  const left = `calc(${margin.l}px + ${across} * (100% - ${margin.l + margin.r}px))`;
  const style = up === null
    ? { left, top: margin.t, bottom: margin.b }
    : { left, bottom: `calc(${margin.b}px + ${up} * (100% - ${margin.t + margin.b}px))` };
  return h("span", { className: `mark ${up === null ? "line" : "dot"} ${className}`, style });
}

/** Where the UAVs are at the orbit angle that is pointed at. @param {{ layout: Untyped }} props */
export function OrbitMarks({ layout }) {
  const angleDeg = useSession((state) => state.pointedDeg);
  const { isOrbitAngle, orbitX = [], orbitY } = layout.meta ?? {};
  if (angleDeg === null) return null;
  /** @param {number[]} row Evenly spaced over the half orbit. */
  function interpolated(row) {
    const place = ((angleDeg ?? 0) / 180) * (row.length - 1);
    const [before, after] = [row[Math.floor(place)], row[Math.ceil(place)]];
    return before + (place % 1) * (after - before);
  }
  /** @type {number[]} */
  const places = isOrbitAngle ? [angleDeg] : orbitX.map(interpolated);
  return places.map((x, key) => h(Mark, { key: `${key}`, layout, x, y: orbitY, className: "cursor" }));
}

/** The best design is shown only beside the scenario that it was found for. @param {SessionState} state */
export const currentBest = ({ best, page }) => best?.key === page?.bestKey ? best : null;

/** @param {{ layout: Untyped }} props */
export function BestMark({ layout }) {
  const changes = useSession((state) => currentBest(state)?.best?.changes);
  if (!changes) return null;
  return h(Mark, { layout, x: changes["path.orbit_centre_km"], y: changes["path.uav_height_km"], className: "best" });
}
