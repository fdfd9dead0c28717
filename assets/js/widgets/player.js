// The orbit from above, played or scrubbed in the browser from one half orbit's numbers.

import { h, useEffect, useState } from "../react.js";
import { update, useSession } from "../session.js";
import { Hint, isAnswerHeld } from "./charts.js";
import { button, withSubscripts } from "./elements.js";

const LAP_MS = 9000;
const WIDTH = 400;
const MARGIN = 34;

/** @param {{ player: PlayerState, at: number, side: number }} props */
function Drawing({ player, at, side }) {
  const palette = useSession((state) => state.page?.palette);
  const { distanceKm, centreKm, radiusKm } = player;
  const [westKm, eastKm] = [Math.min(0, centreKm - radiusKm), Math.max(distanceKm, centreKm + radiusKm)];
  const scale = (WIDTH - 2 * MARGIN) / (eastKm - westKm);
  /** @param {number} km */
  const x = (km) => MARGIN + (km - westKm) * scale;
  const [uavX, uavY] = [x(player.alongKm[at]), -side * player.acrossKm[at] * scale];
  const half = Math.max(radiusKm * scale, 30) + 22;
  /** @param {string} name @param {number} siteKm @param {string} dashes */
  const hop = (name, siteKm, dashes) =>
    h("line", {
      ...{ x1: x(siteKm), y1: 0, x2: uavX, y2: uavY, strokeDasharray: dashes },
      stroke: palette?.[player.hops[name].colour] ?? player.hops[name].colour,
      strokeWidth: player.limit[at] === name ? 5 : 1.8,
    });
  /** @param {string} title @param {number} km */
  const site = (title, km) =>
    h("g", { transform: `translate(${x(km)})` }, h("path", { d: "M0-7 7 5H-7Z" }), h("text", { y: 19 }, title));
  return h(
    "svg",
    { viewBox: `0 ${-half} ${WIDTH} ${2 * half}`, role: "img", "aria-label": "The orbit from above" },
    h("circle", { cx: x(centreKm), r: radiusKm * scale, className: "ring" }),
    hop("uplink", 0, "8 4"),
    hop("downlink", distanceKm, "3 3"),
    site("Source", 0),
    site("Destination", distanceKm),
    h("circle", { cx: uavX, cy: uavY, r: 6 }),
    h("text", { x: uavX, y: uavY - 10 }, "UAV"),
  );
}

/** @param {{ player: PlayerState }} props */
function Playing({ player }) {
  const [angle, setAngle] = useState(0);
  const [isPlaying, setPlaying] = useState(false);
  useEffect(() => {
    if (!isPlaying) return undefined;
    let last = performance.now();
    let frame = requestAnimationFrame(function step(now) {
      const stepDeg = (360 * Math.max(now - last, 0)) / LAP_MS;
      last = now;
      setAngle((before) => (before + stepDeg) % 360);
      frame = requestAnimationFrame(step);
    });
    return () => cancelAnimationFrame(frame);
  }, [isPlaying]);
  const at = Math.round(angle > 180 ? 360 - angle : angle); // the second half mirrors the first
  useEffect(() => update({ pointedDeg: at }), [at]);
  useEffect(() => () => update({ pointedDeg: null }), []);
  const isHeld = useSession(isAnswerHeld);

  /** @param {TargetedEvent} event */
  function scrub(event) {
    setPlaying(false);
    setAngle(event.target.valueAsNumber);
  }
  /** @param {[string, PlayerHop]} hop */
  const reading = ([name, { lengthKm, capacity }]) =>
    h(
      "p",
      { key: name, className: player.limit[at] === name ? "limiting" : "" },
      `${name[0].toUpperCase()}${name.slice(1)}: ${lengthKm[at].toFixed(1)} km, ${capacity[at].toFixed(2)} bit/s/Hz`,
      player.limit[at] === name && " (limiting)",
    );
  return h(
    "section",
    { id: "player-card", className: "card player" },
    h("header", null, h("h2", null, "The orbit from above"), h(Hint, { hint: player.hint })),
    h(Drawing, { player, at, side: angle > 180 ? -1 : 1 }),
    !isHeld && h("div", { id: "hop-readings" }, Object.entries(player.hops).map(reading)),
    h(
      "div",
      { className: "transport" },
      button("play", isPlaying ? "Pause" : "Play", () => setPlaying(!isPlaying), { className: "primary" }),
      h("input", {
        type: "range",
        id: "orbit-angle",
        min: 0,
        max: 360,
        value: Math.round(angle),
        onChange: scrub,
        "aria-label": "Orbit angle",
      }),
      h("span", null, withSubscripts(`θ_R1 = ${Math.round(angle)}°`)),
    ),
  );
}

export function OrbitPlayer() {
  const player = useSession((state) => state.page?.player);
  return player ? h(Playing, { player }) : null;
}
