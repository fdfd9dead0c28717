// Shows how terrain files are read, for the user to correct or accept.

import { h, useEffect, useRef } from "../react.js";
import * as session from "../session.js";
import { useSession } from "../session.js";
import { upload } from "../upload.js";
import { button, cautions, Select } from "./elements.js";
import { TextBox } from "./field.js";

const ROLES = {
  "": "not used",
  distance: "distance",
  ground: "ground height",
  cover: "cover, above ground",
  surface: "surface, above sea",
  latitude: "latitude",
  longitude: "longitude",
};
/** @type {Record<string, string>} */
const UNIT_CHOICES = { distance: "distance_unit", ground: "height_unit", cover: "cover_unit", surface: "cover_unit" };
const DISTANCE_UNITS = { km: "km", m: "metres", mi: "miles", nmi: "nautical miles", ft: "feet" };
const HEIGHT_UNITS = { m: "metres", ft: "feet", km: "km" };
const SEA_CHOICES = { auto: "sea, unless a site is there", sea: "sea", land: "land" };
const CHART = { width: 600, height: 110 };
let lastId = 0;

/** @param {File[]} chosen */
export async function importTerrain(chosen) {
  const files = [];
  for (const file of chosen) {
    const uploads = await upload(file, true);
    if (!uploads) return;
    files.push({ name: file.name, uploads });
  }
  session.update({ notice: null, terrainImport: { id: 0, files, choices: { crop: true } } });
  choose({});
}

/** @param {TerrainImportState["choices"]} changes */
function choose(changes) {
  const before = session.state.terrainImport;
  if (!before) return;
  const [id, choices] = [++lastId, { ...before.choices, ...changes }];
  session.update({ terrainImport: { ...before, id, choices } });
  session.send({ type: "preview-terrain", id, files: before.files, choices });
}

const close = () => session.update({ terrainImport: null });

/** @param {string[]} roles */
const columnsOf = (roles) => roles.flatMap((role, index) => role ? [`${role}=${index + 1}`] : []).join();

/** @param {{ preview: TerrainPreview, choices: TerrainImportState["choices"] }} props */
function Columns({ preview: { titles, rows, roles: read, units, hemispheres, needs }, choices }) {
  // The user's own choice shows at once, before the server has answered.
  const chosen = new Map(`${choices.columns ?? ""}`.split(",").map((pair) => [pair.split("=")[1], pair.split("=")[0]]));
  const roles = choices.columns ? read.map((_, index) => chosen.get(`${index + 1}`) ?? "") : read;
  /** @param {string} role @param {number} index */
  function menus(role, index) {
    /** @param {string} next */
    const onChoose = (next) => {
      const isShared = next === "cover" || next === "surface";
      choose({
        columns: columnsOf(roles.map((old, at) => at === index ? next : old === next && !isShared ? "" : old)),
      });
    };
    const name = UNIT_CHOICES[role];
    const unit = name && h(Select, {
      id: `import-unit-${index + 1}`,
      label: `Unit of column ${index + 1}`,
      className: units[index] ? "" : "needed",
      value: `${choices[name] ?? units[index]}`,
      other: "Unit?",
      choices: role === "distance" ? DISTANCE_UNITS : HEIGHT_UNITS,
      onChoose: (unit) => choose({ [name]: unit }),
    });
    const className = needs.includes("columns") && !role ? "needed" : "";
    const offered = hemispheres.includes(index) ? { ...ROLES, "": "hemisphere" } : ROLES;
    const menu = {
      id: `import-role-${index + 1}`,
      label: `Role of column ${index + 1}`,
      value: role,
      choices: offered,
    };
    return h("td", { key: index }, h(Select, { ...menu, className, onChoose }), unit);
  }
  /** @param {string} tag @param {string[]} cells @param {number} key */
  const row = (tag, cells, key) =>
    h(
      "tr",
      { key },
      cells.map((text, at) =>
        h(tag, { key: at, className: roles[at] || hemispheres.includes(at) ? "" : "unused" }, text)
      ),
    );
  const names = titles.map((title, index) => title || `Column ${index + 1}`);
  const canConfirm = needs.includes("columns") && !choices.columns && roles.includes("ground") &&
    roles.includes("distance");
  return h(
    "div",
    { className: "import-columns", tabIndex: 0 },
    h(
      "table",
      null,
      h("thead", null, row("th", names, 0), h("tr", null, roles.map(menus))),
      h("tbody", null, rows.map((cells, key) => row("td", cells, key))),
    ),
    canConfirm && button("import-confirm", "These columns are right", () => choose({ columns: columnsOf(roles) })),
  );
}

/** @param {{ preview: TerrainPreview, choices: TerrainImportState["choices"] }} props */
function Options({ preview, choices }) {
  /** @param {string} name @param {string} label @param {Record<string, string>} titles @param {string} [read] */
  const menu = (name, label, titles, read = "") =>
    h(Select, {
      id: `import-${name}`,
      label,
      className: preview.needs.includes(name) ? "needed" : "",
      value: `${choices[name] ?? read}`,
      other: read ? undefined : "Choose",
      choices: titles,
      onChoose: (value) => choose({ [name]: value }),
    });
  /** @param {string} name @param {string} label */
  const tick = (name, label) => {
    const checked = Boolean(choices[name]);
    const box = { type: "checkbox", id: `import-${name}`, checked, onChange: () => choose({ [name]: !checked }) };
    return h("label", null, h("input", box), label);
  };
  const crs = { id: "import-crs", placeholder: "EPSG:32632", shown: `${choices.crs ?? ""}` };
  return h(
    "div",
    { className: "import-options" },
    preview.layers.length > 0 && menu("layer", "Read", Object.fromEntries(preview.layers.map((each) => [each, each]))),
    preview.kind === "grid" && menu("height_unit", "Heights are in", HEIGHT_UNITS, preview.units[0]),
    (preview.needs.includes("crs") || "crs" in choices) &&
      h(
        "label",
        { className: "needed" },
        "Coordinate system",
        h(TextBox, { ...crs, onCommit: (crs) => choose({ crs }) }),
      ),
    (preview.has_depths || "below_sea_level" in choices) &&
      menu("below_sea_level", "Below sea level is", SEA_CHOICES, "auto"),
    preview.has_voids && tick("void_is_sea", "Voids are sea"),
    preview.can_crop && tick("crop", "Keep only the area round the sites"),
  );
}

/** @param {PreviewProfile} profile */
function SmallProfile({ km, ground_m, top_m }) {
  const known = [...ground_m, ...top_m].filter((height) => height !== null);
  const [low, high, length] = [Math.min(...known), Math.max(...known), km.at(-1) ?? 1];
  /** @param {(number | null)[]} heights @param {string} className */
  const area = (heights, className) => {
    const y = heights.map((m) =>
      m === null ? CHART.height : CHART.height * (0.9 - 0.85 * (m - low) / (high - low || 1))
    );
    const points = km.map((at, index) => `${CHART.width * at / length},${y[index]}`);
    return h("polygon", { className, points: `0,${CHART.height} ${points.join(" ")} ${CHART.width},${CHART.height}` });
  };
  /** @param {number} value */
  const rounded = (value, maximumFractionDigits = 0) => value.toLocaleString("en", { maximumFractionDigits });
  const caption = `From the source to the destination: ${rounded(length, 2)} km, at ${rounded(low)} to ${
    rounded(high)
  } m AMSL`;
  const frame = { viewBox: `0 0 ${CHART.width} ${CHART.height}`, preserveAspectRatio: "none", "aria-hidden": true };
  return h(
    "figure",
    null,
    h("svg", frame, area(top_m, "cover"), area(ground_m, "ground")),
    h("figcaption", null, caption),
  );
}

export function TerrainImport() {
  const open = useSession((state) => state.terrainImport);
  const idle = useSession(session.isIdle);
  const dialog = useRef(null);
  useEffect(() => dialog.current?.showModal(), [Boolean(open)]);
  if (!open) return null;
  const { files, choices, preview } = open;
  const isCurrent = preview?.id === open.id;
  const accept = () => {
    close();
    session.send({ type: "terrain", files, choices });
  };
  const [source, destination] = isCurrent ? preview.ends : [];
  const placeSites = () => {
    close();
    session.send({ type: "use-ends", source, destination });
  };
  const status = isCurrent ? "" : idle ? "The server could not read it. Close this, and try again." : "Reading…";
  return h(
    "dialog",
    { id: "terrain-import", ref: dialog, onClose: close, "aria-labelledby": "import-title", "aria-busy": !isCurrent },
    h(
      "h2",
      { id: "import-title" },
      `Load terrain: ${files[0].name}${files.length > 1 ? ` and ${files.length - 1} more` : ""}`,
    ),
    preview?.question &&
      h("p", { id: "import-question", role: "alert" }, preview.question, preview.needs.length ? " Choose below." : ""),
    preview?.kind === "table" && h(Columns, { preview, choices }),
    preview && h(Options, { preview, choices }),
    preview?.profile && h(SmallProfile, preview.profile),
    preview && h("p", { id: "import-sites" }, preview.sites),
    preview && h("p", { id: "import-reading" }, preview.reading),
    cautions(preview?.cautions ?? []),
    h(
      "div",
      { className: "actions" },
      h("span", { role: "status" }, status),
      button("import-cancel", "Cancel", close),
      source
        ? button("import-ends", "Use its ends as the sites", placeSites, { className: "primary" })
        : button("import-accept", "Use this terrain", accept, {
          className: "primary",
          disabled: !isCurrent || Boolean(preview?.question),
        }),
    ),
  );
}
