// On a phone and in presentation mode, one chart or pair shows at a time. This steps through them.

import { h, useEffect, useState } from "../react.js";
import { useSession } from "../session.js";
import { button, withSubscripts } from "./elements.js";

/** @typedef {{ ids: string[], title: string }} Slide The elements that show together. */
/** @type {Record<string, number>} */
const STEP_KEYS = { PageDown: 1, PageUp: -1, ArrowRight: 1, ArrowLeft: -1 }; // a presenter's remote sends these
const TERMS_ON_A_SLIDE = 12;

export const useIsPresenting = () => useSession((state) => state.appearance.presenting && !state.isNarrow);

/** A projector shows the glossary a few terms at a time. @param {ViewState} view */
export function tableParts({ tabs, table }, isPresenting = true) {
  const [header, ...rows] = table;
  if (tabs.value !== "glossary" || !isPresenting) return header ? [{ id: "view-table", title: "Table", table }] : [];
  return Array.from({ length: Math.ceil(rows.length / TERMS_ON_A_SLIDE) }, (_, index) => ({
    id: `view-table${index || ""}`,
    title: `${rows[index * TERMS_ON_A_SLIDE][0]} …`,
    table: [header, ...rows.slice(index * TERMS_ON_A_SLIDE, (index + 1) * TERMS_ON_A_SLIDE)],
  }));
}

/** @param {{ slides: Slide[] }} props */
function SlidePicker({ slides }) {
  const [wanted, choose] = useState("");
  const isPresenting = useIsPresenting();
  const at = Math.max(slides.findIndex(({ title }) => title === wanted), 0);
  /** @param {number} by */
  const step = (by) => choose(slides[(at + by + slides.length) % slides.length].title);
  useEffect(() => {
    /** @param {KeyboardEvent} event */
    function onKeyDown(event) {
      const keepsKey = event.key.startsWith("Arrow") ? "dialog, input, select, .leaflet-container" : "dialog";
      const isElsewhere = event.target instanceof Element && event.target.closest(keepsKey);
      if (!isPresenting || !STEP_KEYS[event.key] || isElsewhere || event.altKey || event.metaKey) return;
      event.preventDefault();
      step(STEP_KEYS[event.key]);
    }
    addEventListener("keydown", onKeyDown);
    return () => removeEventListener("keydown", onKeyDown);
  });
  if (slides.length < 2) return null;
  const away = slides.filter((_, index) => index !== at).flatMap(({ ids }) => ids.map((id) => `#${id}`));
  /** @param {string} id @param {string} sign @param {string} title @param {number} by */
  const stepper = (id, sign, title, by) =>
    isPresenting && button(id, sign, () => step(by), { title, "aria-label": title });
  /** @param {string} title */
  const label = (title) => h("span", null, withSubscripts(title));
  return h(
    "div",
    { className: "chart-picker", role: "group", "aria-label": "Chart to show" },
    h("style", null, `${away} { display: none !important; }`),
    stepper("previous-chart", "‹", "Previous chart (Page Up)", -1),
    slides.map(({ title }, index) =>
      h("button", { key: title, "aria-pressed": index === at, onClick: () => choose(title) }, label(title))
    ),
    stepper("next-chart", "›", "Next chart (Page Down)", 1),
  );
}

/** @param {{ single: Slide[], pairs: Slide[] }} props */
export function ExplorePicker({ single, pairs }) {
  const [isPresenting, isNarrow] = [useIsPresenting(), useSession((state) => state.isNarrow)];
  const isOpen = useSession((state) => (state.page?.name ?? "explore") === "explore");
  return isOpen && (isPresenting || isNarrow) && h(SlidePicker, { slides: isNarrow ? single : pairs });
}

export function ViewPicker() {
  const [isPresenting, isNarrow] = [useIsPresenting(), useSession((state) => state.isNarrow)];
  const page = useSession((state) => (isPresenting || isNarrow) && state.page);
  if (!page || !page.view) return null;
  /** @type {(isThere: unknown, id: string, title: string) => Slide[]} */
  const slide = (isThere, id, title) => isThere ? [{ ids: [id], title }] : [];
  const titles = page.view.cards.map(({ title }) => title);
  const short = titles.map((title) => title.split(/[:,]/)[0]);
  const charts = (new Set(short).size === short.length ? short : titles).flatMap((title, slot) =>
    slide(true, `view-${slot}-card`, title)
  );
  const slides = [
    ...slide(page.player, "player-card", "From above"),
    ...charts,
    ...slide(page.design, "best-design", "Best design"),
  ];
  const view = page.view.tabs.value;
  if (isPresenting) {
    slides.push(
      ...tableParts(page.view).map(({ id, title }) => ({ ids: [`${id}-card`], title })),
      ...slide(view === "alternatives", "plan-offers", "Alternatives"),
      ...slide(page.figure, "paper-figure", "Against the paper"),
    );
    slides.splice(view === "profile" ? 0 : slides.length, 0, ...slide(page.map, "map-frame", "Map"));
  }
  return slides.length > 0 && h(SlidePicker, { key: view, slides });
}
