// The planner's alternatives.

import { h } from "../react.js";
import * as session from "../session.js";
import { useSession } from "../session.js";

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
