// The map itself. OpenLayers keeps the view and reads the pointer and the keys. It moves the last
// picture while the view moves, and asks for a new one at rest, so a pan costs little on any grid.

import * as ol from "../../vendor/ol.js";
import { pageSignal } from "../api.js";
import { h, put } from "../dom.js";
import { count, megawatts } from "../format.js";
import { elementAtOrigin, extentOf, projector, reachKm } from "./geometry.js";
import { busName, titleOf } from "./grid.js";
import { legendOf } from "./legend.js";
import { paint } from "./paint.js";

const KEYS = "Arrow keys pan, + and − zoom, and Home shows the whole grid.";
const LONGEST_PX = 260; // of a usual branch, when a small grid is shown whole
const CLOSE_UP_BUSES = 14;
const SMALL_GRID_BUSES = 60;
const motionMs = () => (matchMedia("(prefers-reduced-motion: reduce)").matches ? 0 : 300);

/**
 * A map for the scenes of one layout. It is released with the page, or by `release`.
 * @param {Scene} scene
 * @param {object} [options]
 * @param {string} [options.opensAt] What `onMove` gave.
 * @param {MapBus[]} [options.opensOn] Without that, the buses to show. By default, all.
 * @param {(view: string | null) => void} [options.onMove] Null for the whole grid.
 * @param {(element?: MapElement) => void} [options.onPick]
 */
export function mapView(scene, { opensAt, opensOn, onMove, onPick } = {}) {
  const projection = new ol.Projection({ code: "grid", units: "pixels" });
  const view = new ol.View({
    projection,
    enableRotation: false,
    maxResolution: 200,
    minResolution: 1e-5,
  });
  const source = new ol.ImageCanvas({
    projection,
    canvasFunction: picture,
    ratio: 1.6,
    interpolate: false, // or a picture that lies between two pixels is blurred
  });
  const target = h("div", { id: "map", tabindex: 0, role: "application", onkeydown });
  const map = new ol.OlMap({
    target,
    view,
    layers: [new ol.ImageLayer({ source })],
    controls: [],
    interactions: ol.defaultInteractions({
      altShiftDragRotate: false,
      pinchRotate: false,
      shiftDragZoom: false,
    }),
  });
  const tip = h("div", { class: "map-tip", hidden: true, "aria-hidden": "true" });
  const legend = h("div", { class: "map-legend" });
  /** @type {string} The view in which the whole grid was last fitted. */
  let whole;

  /** @type {(extent: number[], km: number, ratio: number, size: number[]) => HTMLCanvasElement} */
  function picture([left, , , top], km, ratio, [width, height]) {
    const pen = h("canvas", { width: Math.round(width), height: Math.round(height) }).getContext(
      "2d",
    );
    pen.scale(ratio, ratio);
    const size = [width / ratio, height / ratio];
    paint(pen, scene, { pixelOf: projector([left, top], km), size, km });
    return pen.canvas;
  }

  const viewText = () =>
    [...view.getCenter(), view.getResolution()].map((n) => Number(n.toPrecision(7))).join();

  /** @type {(buses: Iterable<MapBus>, minResolution: number, duration?: number) => void} */
  function fit(buses, minResolution, duration) {
    view.cancelAnimations();
    const size = map.getSize();
    const side = Math.min(52, size[0] / 14);
    const padding = [36, side, 36, side];
    view.fit(extentOf(buses), { size, padding, minResolution, duration: duration || undefined });
  }

  function showWhole() {
    fit(scene.grid.buses.values(), scene.grid.usualBranchKm / LONGEST_PX);
    whole = viewText();
  }

  /**
   * A small grid that is shown whole can be read as it is, and stays.
   * @param {MapBus[]} buses
   */
  function zoomTo(buses, duration = motionMs()) {
    const { grid } = scene;
    if (!buses.length || (grid.buses.size <= SMALL_GRID_BUSES && viewText() === whole)) return;
    const km = reachKm(grid, buses, CLOSE_UP_BUSES) || grid.usualBranchKm;
    fit(buses, (2 * km) / Math.min(...map.getSize()), duration);
  }

  function onSize() {
    if (!map.getSize()?.every(Boolean)) return;
    if (whole) return viewText() === whole && showWhole();
    showWhole();
    const [x, y, resolution] = (opensAt ?? "").split(",").map(Number);
    if (Number.isFinite(x + y + resolution) && resolution > 0) {
      view.setCenter([x, y]);
      view.setResolution(resolution);
    } else if (opensOn) zoomTo(opensOn, 0);
  }

  /** @param {KeyboardEvent} event */
  function onkeydown(event) {
    if (event.key === "Escape") onPick?.();
    if (event.key !== "Home") return;
    event.preventDefault();
    showWhole();
  }

  /** @param {number[]} place */
  const elementAt = (place) => elementAtOrigin(scene.grid, projector(place, view.getResolution()));

  /** @param {{ coordinate: number[], pixel: number[], dragging: boolean }} event */
  function hover({ coordinate, pixel: [x, y], dragging }) {
    const element = !dragging && elementAt(coordinate);
    tip.hidden = !element;
    target.classList.toggle("picks", Boolean(element && onPick));
    if (!element) return;
    const [width, height] = map.getSize();
    const shift = `${x > width / 2 ? "calc(-100% - 12px)" : "12px"} ${y > height / 2 ? "-110%" : "12px"}`;
    Object.assign(tip.style, { left: `${x}px`, top: `${y}px`, translate: shift });
    put(tip, tipOf(element, scene));
  }

  /** @param {Scene} newer */
  function draw(newer) {
    scene = newer;
    const { buses, branches } = scene.grid;
    const size = `${count(buses.size, "bus", "buses")} and ${count(branches.size, "branch", "branches")}`;
    target.ariaLabel = `Map of ${size}. ${KEYS}`;
    put(legend, legendOf(scene));
    tip.hidden = true;
    source.changed();
  }

  function release() {
    map.dispose();
    source.dispose();
  }

  /** @type {(text: string, label: string, onclick: () => void) => HTMLElement} */
  const button = (text, label, onclick) =>
    h("button", { "aria-label": label, title: label, onclick }, text);
  /** @param {number} steps */
  const zoomBy = (steps) => view.animate({ zoom: view.getZoom() + steps, duration: motionMs() });
  const buttons = h(
    "div",
    { class: "map-zoom" },
    button("+", "Zoom in", () => zoomBy(1)),
    button("−", "Zoom out", () => zoomBy(-1)),
    button("⤢", "Whole grid", showWhole),
  );

  map.on("change:size", onSize);
  map.on("moveend", () => onMove?.(viewText() === whole ? null : viewText()));
  map.on("pointermove", hover);
  map.on("singleclick", ({ coordinate }) => onPick?.(elementAt(coordinate)));
  target.addEventListener("pointerleave", () => (tip.hidden = true));
  pageSignal().addEventListener("abort", release);
  draw(scene);
  const keys = h("p", { class: "map-keys", "aria-hidden": "true" }, KEYS);
  const stage = h("div", { class: "map-stage" }, target, keys, buttons, tip);
  return { element: h("div", { class: "map-view" }, stage, legend), draw, zoomTo, release };
}

/**
 * @param {MapElement} element
 * @param {Scene} scene
 */
function tipOf(element, { colouring }) {
  const facts =
    element.kind === "bus"
      ? [
          element.generation_mw > 0 && `Generation: ${megawatts(element.generation_mw)} MW`,
          element.load_mw > 0 && `Load: ${megawatts(element.load_mw)} MW`,
        ]
      : [
          element.flow_mw > 0 &&
            `${megawatts(element.flow_mw)} MW from ${busName(element.from)} to ${busName(element.to)}`,
          !element.in_service && "Out of service",
        ];
  const lines = [element.name, ...facts, colouring.told(element)];
  return [h("strong", {}, titleOf(element)), lines.map((line) => line && h("div", {}, line))];
}
