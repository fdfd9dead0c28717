// The side panel's search box, which finds a parameter and unfolds it.

import { h, useEffect, useState } from "../react.js";
import * as session from "../session.js";
import { useIsPresenting } from "./slides.js";

const MAX_MATCHES = 8;

/** @param {string} text */
const folded = (text) => text.toLowerCase().normalize("NFKD").replace(/[\p{M}_]/gu, "");

/** Matches in a label come first. @param {ParameterEntry[]} entries @param {string} query */
function matches(entries, query) {
  const words = folded(query).split(/\s+/).filter(Boolean);
  /** @param {string} text */
  const holds = (text) =>
    words.every((word) => ` ${folded(text)}`.replace(/[.(-]/g, " ").includes(` ${word.replace(/[.(-]/g, " ")}`));
  /** @param {ParameterEntry} entry */
  const rank = ({ name, label, group, aliases, keywords }) =>
    [
      `${label} ${aliases}`,
      `${label} ${aliases} ${group}`,
      `${label} ${group} ${keywords} ${name.replaceAll("_", " ")}`,
    ].findIndex(holds);
  /** @param {ParameterEntry} entry */
  const order = (entry) => 2 * rank(entry) + Number(Boolean(standIn(entry.name)));
  return words.length
    ? entries.filter((entry) => rank(entry) >= 0).sort((one, other) => order(one) - order(other))
    : [];
}

/** The control that must be changed before this one shows, and why. @param {string} name @returns {string[] | null} */
function standIn(name) {
  const { values = {}, hardware } = session.state.page ?? {};
  const control = document.getElementById(name);
  if (Number(values["path.relays"]) === 1 && (name.startsWith("crosslink") || control?.closest(".when-chain"))) {
    return ["path.relays", "applies with two or more relays"];
  }
  const antenna = name.match(/^\w+\.[tr]x/)?.[0];
  const linked = document.getElementById(`${antenna}.type`)?.closest(
    ".link-switch:not(.unlinked) + .antenna + .antenna",
  );
  if (linked) {
    return [
      linked.parentElement?.querySelector("[type=checkbox]")?.id ?? "",
      "follows the antenna that it is linked to. Untick Linked to set it",
    ];
  }
  if (name === "atmosphere.scale_height_km" && values["atmosphere.model"] === "itu") {
    return ["atmosphere.model", "applies to the paper's gas model"];
  }
  if (!hardware?.hidden.includes(name)) return null;
  if (antenna) return [`${antenna}.type`, "applies to another type of antenna"];
  if (name.startsWith("search.")) return ["uplink.rx.type", "applies to another type of antenna"];
  return name.includes("return_power")
    ? ["directions", "applies to a two-way link"]
    : ["modem", "does not apply with a modem"];
}

/** @param {ParameterEntry} entry */
async function unfold({ name, label }) {
  const [id, reason] = standIn(name) ?? [name];
  const control = document.getElementById(id);
  for (let fold = control?.closest("details"); fold; fold = fold.parentElement?.closest("details")) fold.open = true;
  const other = control?.closest(".antenna")?.parentElement?.querySelector(".other-antenna");
  if (other instanceof HTMLElement && !control?.offsetParent) {
    other.click();
    await new Promise(requestAnimationFrame);
  }
  control?.scrollIntoView({ block: "center" });
  control?.focus({ preventScroll: true });
  control?.closest(".field, label")?.animate({ backgroundColor: ["var(--amber)", "transparent"] }, 1500);
  if (reason) session.update({ notice: { kind: "info", text: `“${label}” ${reason}.` } });
}

// A projector has room for one section at a time. Details that share a name close each other.
function useOneOpenSection() {
  const isPresenting = useIsPresenting();
  useEffect(() => {
    if (!isPresenting) return undefined;
    const sections = /** @type {HTMLDetailsElement[]} */ ([...document.querySelectorAll(".controls > .section")]);
    const wereOpen = sections.map(({ open }) => open);
    sections.forEach((section) => section.setAttribute("name", "sections"));
    return () =>
      sections.forEach((section, index) => {
        section.removeAttribute("name");
        section.open = wereOpen[index];
      });
  }, [isPresenting]);
}

/** @param {{ entries: ParameterEntry[] }} props */
export function ParameterSearch({ entries }) {
  const [query, setQuery] = useState("");
  const [active, setActive] = useState(0);
  useOneOpenSection();
  const found = matches(entries, query).slice(0, MAX_MATCHES);
  /** @param {string} text */
  const search = (text) => (setQuery(text), setActive(0));
  /** @param {ParameterEntry} entry */
  const choose = (entry) => (search(""), requestAnimationFrame(() => unfold(entry)));
  /** @param {TargetedEvent} event */
  function onKeyDown(event) {
    const by = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!found.length || !(by || event.key === "Enter")) return;
    event.preventDefault();
    if (by) setActive((active + by + found.length) % found.length);
    else choose(found[active]);
  }
  /** @param {ParameterEntry} entry @param {number} index */
  const option = (entry, index) =>
    h(
      "li",
      {
        key: entry.name,
        id: `match-${index}`,
        role: "option",
        "aria-selected": index === active,
        onClick: () => choose(entry),
      },
      `${entry.label} `,
      h("small", null, entry.group),
    );
  return h(
    "div",
    { className: "parameter-search" },
    h("input", {
      id: "find-parameter",
      type: "search",
      role: "combobox",
      placeholder: "Find a parameter",
      autoComplete: "off",
      value: query,
      onChange: (event) => search(event.target.value),
      onKeyDown,
      "aria-label": "Find a parameter",
      "aria-controls": "matches",
      "aria-expanded": found.length > 0,
      "aria-activedescendant": found.length ? `match-${active}` : undefined,
    }),
    h(
      "ul",
      { id: "matches", role: "listbox", "aria-label": "Parameters found", hidden: !found.length },
      found.map(option),
    ),
    query.trim() && !found.length && h("p", { role: "status" }, "No parameter matches."),
  );
}
