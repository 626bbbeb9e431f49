// Draws a skim's zones in the colours of their travel times from one of them.
"use strict";

/** @typedef {[number, number]} Place Metres east and north. */
/**
 * @typedef {object} Data
 * @property {string[]} ids
 * @property {(Place | null)[]} places
 * @property {[Place, Place][]} streets
 * @property {string[]} modes
 * @property {string[]} periods
 * @property {[string, number[]][]} amounts
 * @property {number} limitMinutes
 * @property {number[]} origins
 * @property {string} minutes
 */

const LONGER = 254;
const NO_PATH = 255;
const COLOURS = ["#fde725", "#a0da39", "#4ac16d", "#1fa187", "#277f8e", "#365c8d", "#46327e", "#440154"];
const NO_PATH_COLOUR = "#d5dae0";
const STEPS = [1, 2, 3, 5, 10, 15, 20, 30];

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} kind
 */
function element(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no ${id}`);
  return found;
}

/**
 * @param {HTMLElement} parent
 * @param {string} tag
 * @param {string} text
 */
function add(parent, tag, text) {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent: text }));
}

/** @type {Data} */
const data = JSON.parse(element("data", HTMLScriptElement).text);
const allMinutes = atob(data.minutes);
const canvas = element("map", HTMLCanvasElement);
const [zoneChoice, modeChoice, periodChoice] = ["zone", "mode", "period"].map((id) => element(id, HTMLSelectElement));
const limitChoice = element("limit", HTMLInputElement);

// A network with no coordinates has all its zones at one spot, so they are set out in rows.
const hasNoMap = data.places.every((place) => !place || (place[0] === 0 && place[1] === 0));
const side = Math.ceil(Math.sqrt(data.ids.length));
const zones = data.places.flatMap((place, number) => {
  const [x, y] = hasNoMap ? [100 * (number % side), -100 * Math.floor(number / side)] : (place ?? [0, 0]);
  return place ? [{ number, x, y }] : [];
});

/**
 * @param {number} x
 * @param {number} y
 */
function nearest(x, y, but = -1) {
  let best = { zone: zones[0], metres: Infinity };
  for (const zone of zones) {
    const metres = Math.hypot(zone.x - x, zone.y - y);
    if (zone.number !== but && metres < best.metres) best = { zone, metres };
  }
  return best;
}

const [west, east, south, north] = zones.reduce(
  ([a, b, c, d], { x, y }) => [Math.min(a, x), Math.max(b, x), Math.min(c, y), Math.max(d, y)],
  [Infinity, -Infinity, Infinity, -Infinity],
);
const gaps = zones
  .filter((_, index) => index % Math.ceil(zones.length / 200) === 0)
  .map((zone) => nearest(zone.x, zone.y, zone.number).metres)
  .filter((metres) => metres > 0 && metres < Infinity)
  .sort((a, b) => a - b);
/** The usual metres from a zone to the next. */
const gap = gaps[gaps.length >> 1] ?? 100;
const view = { x: (west + east) / 2, y: (south + north) / 2, zoom: 1 };

function pixelsAMetre() {
  const fit = Math.min(canvas.clientWidth / (east - west + 3 * gap), canvas.clientHeight / (north - south + 3 * gap));
  return fit * view.zoom;
}

function matrixStart() {
  const matrix = modeChoice.selectedIndex * data.periods.length + periodChoice.selectedIndex;
  return matrix * data.origins.length * data.ids.length;
}

/** @param {number} destination */
function minutesTo(destination) {
  if (data.origins.length === 0) return NO_PATH;
  return allMinutes.charCodeAt(matrixStart() + zoneChoice.selectedIndex * data.ids.length + destination);
}

/** The minutes that one colour stands for. They suit the whole matrix, so that origins can be compared. */
function colourStep() {
  const [start, cells] = [matrixStart(), data.origins.length * data.ids.length];
  const sample = [];
  for (let cell = 0; cell < cells; cell += 1 + 7 * Math.floor(cells / 35000)) sample.push(allMinutes.charCodeAt(start + cell));
  const found = sample.filter((minutes) => minutes !== NO_PATH).sort((a, b) => a - b);
  const usual = found[Math.floor(0.85 * found.length)] ?? 0;
  return STEPS.find((minutes) => minutes * (COLOURS.length - 1) >= usual) ?? STEPS[STEPS.length - 1];
}

let step = 1;

function draw() {
  const ratio = window.devicePixelRatio;
  [canvas.width, canvas.height] = [canvas.clientWidth * ratio, canvas.clientHeight * ratio];
  const pen = canvas.getContext("2d");
  if (!pen) return;
  const scale = pixelsAMetre();
  pen.setTransform(ratio * scale, 0, 0, -ratio * scale, canvas.width / 2, canvas.height / 2);
  pen.translate(-view.x, -view.y);
  const radius = Math.min(Math.max(0.56 * gap, 3 / scale), (14 * view.zoom) / scale);
  const disc = (/** @type {{x: number, y: number}} */ { x, y }, size = radius) => {
    pen.beginPath();
    pen.arc(x, y, size, 0, 2 * Math.PI);
  };
  for (const zone of zones) {
    const minutes = minutesTo(zone.number);
    const band = Math.min(Math.floor(Math.max(minutes - 1, 0) / step), COLOURS.length - 1);
    pen.fillStyle = minutes === NO_PATH ? NO_PATH_COLOUR : COLOURS[band];
    disc(zone);
    pen.fill();
  }
  pen.beginPath();
  for (const [from, to] of data.streets) {
    pen.moveTo(...from);
    pen.lineTo(...to);
  }
  [pen.strokeStyle, pen.lineWidth] = ["#1d273340", 0.6 / scale];
  pen.stroke();
  const origin = zones.find((zone) => zone.number === data.origins[zoneChoice.selectedIndex]);
  if (!origin) return;
  [pen.fillStyle, pen.strokeStyle, pen.lineWidth] = ["#d9534f", "#fff", 2.5 / scale];
  disc(origin, 7 / scale);
  pen.fill();
  pen.stroke();
}

function showLegend() {
  const legend = element("legend", HTMLElement);
  legend.replaceChildren();
  const last = COLOURS.length - 1;
  const names = COLOURS.map((_, band) => (band < last ? `${band * step}–${(band + 1) * step}` : `over ${last * step}`));
  [...names, "no path"].forEach((name, band) => {
    const entry = add(legend, "span", name);
    const swatch = entry.insertBefore(document.createElement("i"), entry.firstChild);
    swatch.style.setProperty("--colour", COLOURS[band] ?? NO_PATH_COLOUR);
  });
}

function showReach() {
  const limit = Math.min(Math.max(Math.floor(Number(limitChoice.value)) || 0, 0), LONGER - 1);
  element("within", HTMLElement).textContent = `Within ${limit} minutes`;
  const body = element("reached", HTMLElement);
  body.replaceChildren();
  /** @type {[string, number[]]} */
  const count = ["zones", data.ids.map(() => 1)];
  for (const [name, amounts] of [count, ...data.amounts]) {
    const all = amounts.reduce((sum, amount) => sum + amount, 0);
    const reached = amounts.reduce((sum, amount, zone) => sum + (minutesTo(zone) <= limit ? amount : 0), 0);
    const row = add(body, "tr", "");
    add(row, "th", name);
    add(row, "td", reached.toLocaleString("en", { maximumFractionDigits: 1 }));
    add(row, "td", all > 0 ? `${((100 * reached) / all).toFixed(1)}%` : "");
  }
}

function show() {
  element("caption", HTMLElement).textContent = `From zone ${zoneChoice.value} by ${modeChoice.value}, ${periodChoice.value}`;
  step = colourStep();
  showLegend();
  showReach();
  draw();
}

/** @param {MouseEvent} event */
function placeOf(event) {
  const [box, scale] = [canvas.getBoundingClientRect(), pixelsAMetre()];
  return {
    x: view.x + (event.clientX - box.left - box.width / 2) / scale,
    y: view.y - (event.clientY - box.top - box.height / 2) / scale,
  };
}

/** @param {number} factor */
function zoom(factor, about = { x: view.x, y: view.y }) {
  const change = Math.min(Math.max(view.zoom * factor, 0.5), 200) / view.zoom;
  view.zoom *= change;
  [view.x, view.y] = [about.x + (view.x - about.x) / change, about.y + (view.y - about.y) / change];
  draw();
}

/** Starts from the origin that is nearest to a place. @param {{x: number, y: number}} place */
function startNear({ x, y }) {
  const choices = new Map(data.origins.map((origin, index) => [origin, index]));
  const metres = (/** @type {{x: number, y: number}} */ zone) => Math.hypot(zone.x - x, zone.y - y);
  const [best] = zones.filter((zone) => choices.has(zone.number)).sort((a, b) => metres(a) - metres(b));
  zoneChoice.selectedIndex = choices.get(best?.number) ?? 0;
  show();
}

/** @param {MouseEvent} event */
function showPointed(event) {
  const { x, y } = placeOf(event);
  const { number } = nearest(x, y).zone;
  const minutes = minutesTo(number);
  const time = minutes === NO_PATH ? "no path" : minutes === LONGER ? `over ${LONGER - 1} minutes` : `${minutes} min`;
  element("pointed", HTMLElement).textContent = `To zone ${data.ids[number]}: ${time}`;
}

/** @type {{x: number, y: number, pixels: number} | null} */
let drag = null;
canvas.addEventListener("pointerdown", (event) => {
  drag = { ...placeOf(event), pixels: 0 };
  canvas.setPointerCapture(event.pointerId);
});
canvas.addEventListener("pointermove", (event) => {
  if (!drag) return showPointed(event);
  const { x, y } = placeOf(event);
  drag.pixels += Math.hypot(drag.x - x, drag.y - y) * pixelsAMetre();
  [view.x, view.y] = [view.x + drag.x - x, view.y + drag.y - y];
  draw();
});
canvas.addEventListener("click", (event) => {
  if (!drag || drag.pixels < 5) startNear(placeOf(event));
  drag = null;
});
canvas.addEventListener("pointercancel", () => (drag = null));
canvas.addEventListener("contextmenu", () => (drag = null));
canvas.addEventListener("wheel", (event) => {
  event.preventDefault();
  zoom(Math.exp(-event.deltaY / 400), placeOf(event));
});
element("zoom-in", HTMLElement).addEventListener("click", () => zoom(1.5));
element("zoom-out", HTMLElement).addEventListener("click", () => zoom(1 / 1.5));
window.addEventListener("resize", draw);

data.origins.forEach((origin) => zoneChoice.add(new Option(data.ids[origin])));
data.modes.forEach((mode) => modeChoice.add(new Option(mode)));
data.periods.forEach((period) => periodChoice.add(new Option(period)));
limitChoice.value = String(data.limitMinutes);
for (const choice of [zoneChoice, modeChoice, periodChoice]) choice.addEventListener("change", show);
limitChoice.addEventListener("input", showReach);
startNear(view);
