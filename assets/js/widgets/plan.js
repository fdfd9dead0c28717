// The Plan page's map, and the planner's offers.

import { h } from "../react.js";
import * as session from "../session.js";
import { useSession } from "../session.js";
import { ChartHeader } from "./charts.js";
import { ViewMenu } from "./views.js";

/** @param {{ chart: string }} props */
export function MapHeader({ chart }) {
  const plan = useSession((state) => state.page?.plan);
  if (!plan) return null;
  const isWhole = plan.mapControls.some(({ value }) => value === "whole");
  const menus = plan.mapControls.map((control) => h(ViewMenu, { key: control.name, ...control }));
  const controls = h("div", { className: isWhole ? "choices whole-grid" : "choices" }, menus);
  return h("div", { className: "map-header" }, h(ChartHeader, { chart, ...plan.mapHeader }), controls);
}

export function PlanOffers() {
  const plan = useSession((state) => state.page?.view?.tabs.value === "alternatives" ? state.page.plan : undefined);
  if (!plan?.offers.length) return null;
  // An offer's design is ready, but may not be the best, so the planner runs again.
  /** @param {Offer} offer */
  const item = ({ title, changes }) => {
    const take = { type: "take", changes, text: `Applied: ${title}.`, plan: plan.key };
    return h("button", { key: title, onClick: () => session.send(take, { type: "plan" }) }, title);
  };
  const groups = plan.offers.map(({ title, offers }) =>
    h("div", { key: title }, h("h3", null, title), offers.map(item))
  );
  return h("div", { id: "plan-offers", className: "view-table" }, groups);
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
