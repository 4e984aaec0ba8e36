// The crack map and the fields of a result, under the elevation, and the values under the pointer.

import { nearest } from "./curve.js";
import { $, html, svg } from "./dom.js";
import { draft, refuse } from "./draft.js";
import { drag } from "./dragging.js";
import { drawElevation } from "./elevation.js";
import { current, runs } from "./runs.js";
import { get, newestOnly } from "./server.js";
import { frame, pointer, toScreen, toWall, viewport } from "./viewport.js";

let wanted = "cracks"; // the field that the user last chose
let result = null; // that the controls are set for
let map = null;

export const chosenStep = () => result?.steps[$("step").value];

const looking = () => ({ number: result.number, view: $("view").value, step: chosenStep(), field: $("field").value });
const showsMap = () => Boolean(result) && $("field").value !== "model";

function pen({ colour, weight, fill, dashed }) {
  return { stroke: colour, "stroke-width": 1.15 * weight, fill: fill ?? "none", "stroke-dasharray": dashed && "4 3" };
}

function swatch(style) {
  const symbols = {
    cross: "M7 1l9 9m0 -9l-9 9",
    diamond: "M11 1l5 4.5l-5 4.5l-5 -4.5Z",
    dot: "M9 4h4v4h-4Z",
    halo: "M7 5.5a4 4 0 0 0 8 0a4 4 0 0 0 -8 0",
  };
  const d = symbols[style.symbol] ?? (style.fill ? "M0 0h22v11h-22Z" : "M2 5.5h18");
  return html("span", {}, svg("svg", {}, svg("path", { d, ...pen(style) })), style.label);
}

function showMap(found) {
  map = found;
  $("map").replaceChildren(...(map?.layers ?? []).map((layer) => svg("path", { d: layer.path, ...pen(layer) })));
  $("caption").textContent = map?.caption ?? "";
  $("step").setAttribute("aria-valuetext", map?.caption ?? "");
  $("legend").replaceChildren(...(map ? [html("b", {}, map.title), ...map.legend.map(swatch)] : []));
  $("values").hidden = true;
  viewport.redraw();
}

const fetchMap = newestOnly(async () => {
  if (!showsMap()) return showMap(null);
  const asked = looking();
  const found = await get("map", asked).catch((error) => refuse(error.errors));
  if (showsMap() && result.number === asked.number) showMap(found);
});

const options = (entries, chosen) => entries.map(([value, text]) => html("option", { value, selected: String(value) === chosen && "" }, text));

/** Sets the controls for the result of the text as it stands. */
export function showMaps() {
  if (result !== current()) {
    result = current();
    const field = result && (wanted === "model" || wanted in result.fields ? wanted : "cracks");
    $("field").replaceChildren(...options([["model", "Model"], ...Object.entries(result?.fields ?? {})], field));
    if (result) $("view").replaceChildren(...options([...result.views.entries()], $("view").value));
    $("view").hidden = !(result?.views.length > 1);
    Object.assign($("step"), { max: result ? result.steps.length - 1 : 0, disabled: !result });
    $("step").value = result?.steps.indexOf(result.peak) ?? 0;
    showMap(null);
    fetchMap();
  }
  viewport.redraw();
}

viewport.redraw = () => {
  if (!draft.drawing) return;
  const under = drag.part ? null : map;
  const section = under && !under.elevation;
  if (!drag.part) frame(section ? under.box : draft.drawing.parts[0].points.flat());
  $("map").setAttribute("display", under ? "inline" : "none");
  if (under) $("map").setAttribute("transform", `translate(${toScreen([map.box[0], map.box[3]])}) scale(${viewport.scale / map.scale / 10})`);
  $("model").classList.toggle("over-map", Boolean(under));
  if (section) $("model").replaceChildren();
  else drawElevation(drag.part);
};

const probe = newestOnly(async (at) => {
  const [x, y] = at ? toWall(at) : [];
  const found = at && map && showsMap() ? await get("values", { ...looking(), x, y }).catch(() => []) : [];
  const [box, board] = [$("values"), $("board")];
  box.hidden = !found.length;
  box.replaceChildren(...found.flatMap(([name, value]) => [html("dt", {}, name), html("dd", {}, value)]));
  if (box.hidden) return;
  box.style.left = `${at[0] + box.offsetWidth + 18 < board.clientWidth ? at[0] + 16 : Math.max(at[0] - box.offsetWidth - 16, 0)}px`;
  box.style.top = `${Math.max(Math.min(at[1] + 16, board.clientHeight - box.offsetHeight), 0)}px`;
});

function stepped() {
  if ($("field").value === "model") $("field").value = wanted = "cracks";
  runs.grew();
  fetchMap();
}

function pickOnCurve(event) {
  const rows = event.buttons === 1 && !runs.active ? result?.curve.filter((row) => result.steps.includes(row.step)) : [];
  if (!rows?.length) return;
  $("step").value = result.steps.indexOf(nearest(rows, event).step);
  stepped();
}

$("field").addEventListener("change", () => {
  wanted = $("field").value;
  fetchMap();
});
$("view").addEventListener("change", () => fetchMap());
$("step").addEventListener("input", stepped);
$("curve").addEventListener("pointerdown", pickOnCurve);
$("curve").addEventListener("pointermove", pickOnCurve);
$("drawing").addEventListener("pointermove", (event) => probe(event.buttons ? null : pointer(event)));
$("drawing").addEventListener("pointerleave", () => probe(null));
$("drawing").addEventListener("keydown", (event) => event.key === "v" && probe([$("board").clientWidth / 2, $("board").clientHeight / 2]));
