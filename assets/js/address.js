// The address of a page: its path, the scenario's token, and the options of its view.

import { config } from "./config.js";

const TOKEN = "s";

export const tokenInAddress = () => new URLSearchParams(location.search).get(TOKEN) ?? "";

const pathName = () => location.pathname.slice(config.root.length).split("/")[0];

/** A bare /plan starts from safe values. /site opens the same page on the default scenario. */
export const isBlankPlan = () => pathName() === "plan" && !tokenInAddress();

/** @returns {Route} */
export function routeInAddress() {
  const page = Object.hasOwn(config.oldPages, pathName()) ? config.oldPages[pathName()] : pathName();
  if (!Object.hasOwn(config.pages, page)) return { page: "explore", options: {} };
  const { [TOKEN]: _, ...options } = Object.fromEntries(new URLSearchParams(location.search));
  return { page, options };
}

/** @param {Route} route */
export function addressOf({ page, options }, token = "") {
  const url = new URL(config.root + (page === "explore" ? "" : page), location.href);
  url.search = `${new URLSearchParams(Object.entries({ ...options, [TOKEN]: token }).filter(([, value]) => value))}`;
  return url.href;
}
