// Draws the report's map and its travellers. Text from the run is only ever set as `textContent`.

/**
 * @typedef {[number, number]} Point
 * @typedef {{mode: string, depart: number, arrive: number, wait: number, text: string, points: Point[]}} Leg
 * @typedef {{trip: number, mode: string, depart: number, arrive?: number, reason?: string, legs: Leg[]}} Trip
 * @typedef {{household: string, person: string, trips: Trip[]}} Traveller
 * @typedef {[link: number, direction: number, firstStep: number, classByStep: string]} Road
 * @typedef {{step: number, classes: number[], roads: Road[]}} Congestion
 * @typedef {{origin: Point, scale: Point, links: number[][], travellers: Traveller[], congestion?: Congestion}} Data
 */

/** @type {Record<string, string>} */
const CLASSES = { w: "walk", i: "bicycle", c: "car", k: "lift", b: "bus", y: "bus", s: "rail", l: "rail", p: "rail", g: "rail" };
/** A link is whether it is a street, these loads, and then its course in steps. */
const LAYERS = [
  { name: "Walk", kind: "walk", column: 1, isOn: true },
  { name: "Bicycle", kind: "bicycle", column: 2, isOn: true },
  { name: "Car", kind: "car", column: 3, isOn: true },
  { name: "Transit", kind: "bus", column: 4, isOn: true },
];
const FIRST_STEP = 5;
/** Loads are drawn in this many widths, one path for each. */
const WIDTHS = 12;
const WIDEST = 9;
/** Of the classes of volume over capacity. They darken in order, so that no hue need be told from another. */
const HEAT = ["#b5d8b0", "#f2d05e", "#f08c3a", "#cf2f2f", "#5a0a3c"];

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
function byId(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no ${id}`);
  return found;
}

/** @type {(parent: Element, tag: string, className?: string, text?: string) => HTMLElement} */
function add(parent, tag, className = "", text = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { className, textContent: text }));
}

/** @type {Data} */
const data = JSON.parse(byId("data", HTMLScriptElement).text);
const canvas = byId("map", HTMLCanvasElement);
const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
const chooser = byId("traveller", HTMLSelectElement);
const timeSlider = byId("time", HTMLInputElement);
const congestionBox = byId("shows-congestion", HTMLInputElement);
const view = { x: 0, y: 0, pixelsPerMetre: 1 };
/** @type {Leg[]} */
let shownLegs = [];
let isFocused = false;
let isDrawDue = false;

/** @type {(leg: Leg) => string} */
const classOf = (leg) => CLASSES[leg.mode] ?? "other";
/** @type {(kind: string) => string} */
const colourOf = (kind) => getComputedStyle(document.documentElement).getPropertyValue(`--${kind}`);
/** @type {(seconds: number) => string} */
const clock = (seconds) => `${Math.floor(seconds / 3600)}:${String(Math.floor(seconds / 60) % 60).padStart(2, "0")}`;
/** @type {(point: Point) => Point} */
const project = ([x, y]) => [(x - data.origin[0]) * data.scale[0], (y - data.origin[1]) * data.scale[1]];

/** @type {(link: number[]) => Point[]} */
function courseOf(link) {
  /** @type {Point[]} */
  const course = [];
  for (let at = FIRST_STEP, x = 0, y = 0; at < link.length; at += 2) {
    x += link[at];
    y += link[at + 1];
    course.push([x, y]);
  }
  return course;
}

/** @type {(path: Path2D, course: Point[]) => Path2D} */
function trace(path, course) {
  path.moveTo(...course[0]);
  for (const point of course) path.lineTo(...point);
  return path;
}

const courses = data.links.map(courseOf);
const network = courses.reduce(trace, new Path2D());
const heaviest = data.links.reduce((most, link) => Math.max(most, ...link.slice(1, FIRST_STEP)), 1);
const layers = LAYERS.map((layer) => {
  const paths = Array.from({ length: WIDTHS + 1 }, () => new Path2D());
  let total = 0;
  data.links.forEach((link, index) => {
    const load = link[layer.column];
    if (load > 0) trace(paths[Math.round(WIDTHS * Math.sqrt(load / heaviest))], courses[index]);
    total += load;
  });
  return { ...layer, paths, total };
}).filter((layer) => layer.total > 0);

/** @type {(path: Path2D, colour: string, pixels: number, opacity: number) => void} */
function stroke(path, colour, pixels, opacity) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: pixels / view.pixelsPerMetre, globalAlpha: opacity });
  pen.stroke(path);
}

/** @type {(road: Road, step: number) => number} */
const classAt = ([, , first, classes], step) => Number(classes[step - first] ?? 0);

/**
 * Each direction is drawn to the right of its link.
 * @type {(congestion: Congestion, opacity: number) => void}
 */
function drawCongestion({ step, roads }, opacity) {
  const [paths, now] = [HEAT.map(() => new Path2D()), Number(timeSlider.value)];
  const pixels = data.links.length > 5000 ? 1 : 2.2;
  for (const road of roads.filter((road) => classAt(road, now) > 0)) {
    const course = courses[road[0]];
    const [[x, y], [lastX, lastY]] = [course[0], course[course.length - 1]];
    const metres = ((road[1] === 0 ? 1.1 : -1.1) * pixels) / view.pixelsPerMetre;
    const [east, north] = [lastY - y, x - lastX].map((side) => (metres * side) / (Math.hypot(lastX - x, lastY - y) || 1));
    trace(paths[classAt(road, now) - 1], course.map((point) => [point[0] + east, point[1] + north]));
  }
  paths.forEach((path, rank) => stroke(path, HEAT[rank], pixels * (1 + rank / 4), opacity));
  byId("period", HTMLOutputElement).textContent = `${clock(now * step)} to ${clock((now + 1) * step)}`;
}

function draw() {
  const [ratio, width, height, zoom] = [devicePixelRatio, canvas.clientWidth, canvas.clientHeight, view.pixelsPerMetre];
  Object.assign(canvas, { width: width * ratio, height: height * ratio });
  pen.scale(ratio, ratio);
  pen.save();
  pen.transform(zoom, 0, 0, -zoom, width / 2 - view.x * zoom, height / 2 + view.y * zoom);
  stroke(network, "#c9d1db", 0.6, 1);
  Object.assign(pen, { lineCap: "round", lineJoin: "round" });
  const congestion = congestionBox.checked ? data.congestion : undefined;
  byId("layers", HTMLDivElement).style.visibility = congestion ? "hidden" : "";
  const shown = layers.filter((layer) => layer.isOn && !congestion).sort((a, b) => b.total - a.total);
  const [fading, thinning] = [isFocused ? 0.2 : 1, data.links.length > 5000 ? 0.55 : 1];
  for (const { paths, kind } of shown) {
    paths.forEach((path, rank) => {
      const share = rank / WIDTHS;
      stroke(path, colourOf(kind), 0.5 + thinning * WIDEST * share ** 1.4, fading * Math.min(0.85, 0.25 + share));
    });
  }
  if (congestion) drawCongestion(congestion, fading);
  // Until a traveller is chosen, their legs would pass for congestion.
  const legs = (congestion && !isFocused ? [] : shownLegs).map((leg) => ({ leg, course: leg.points.map(project) }));
  for (const { course } of legs) stroke(trace(new Path2D(), course), "#fff", 9, 1);
  for (const { leg, course } of legs) stroke(trace(new Path2D(), course), colourOf(classOf(leg)), 5, 1);
  for (const end of legs.flatMap(({ course }) => [course[0], course[course.length - 1]])) {
    const ring = new Path2D();
    ring.arc(...end, 4 / zoom, 0, 2 * Math.PI);
    pen.fillStyle = "#fff";
    pen.fill(ring);
    stroke(ring, colourOf("ink"), 1.5, 1);
  }
  pen.restore();
  drawKey(height, congestion ? 0 : 0.5 + thinning * WIDEST);
  isDrawDue = false;
}

/** @type {(height: number, widest: number) => void} */
function drawKey(height, widest) {
  const metres = 10 ** Math.floor(Math.log10(150 / view.pixelsPerMetre));
  pen.fillStyle = "#ffffffd0";
  pen.fillRect(6, height - 6, 236, widest > 0 ? -46 : -26);
  Object.assign(pen, { fillStyle: colourOf("soft"), font: "12px system-ui, sans-serif", textBaseline: "middle" });
  pen.fillRect(14, height - 39 - widest / 2, 26, widest);
  if (widest > 0) pen.fillText(`${heaviest.toLocaleString("en")} trips, the busiest link`, 48, height - 39);
  pen.fillRect(14, height - 20, metres * view.pixelsPerMetre, 2);
  pen.fillText(metres < 1000 ? `${metres} m` : `${metres / 1000} km`, 22 + metres * view.pixelsPerMetre, height - 19);
}

function redraw() {
  if (!isDrawDue) requestAnimationFrame(draw);
  isDrawDue = true;
}

/**
 * Shows these points, but for a share of them at each edge.
 * @type {(points: Point[], outliers: number) => void}
 */
function fit(points, outliers) {
  if (points.length === 0) return;
  const [[left, right], [bottom, top]] = [0, 1].map((axis) => {
    const sorted = Float64Array.from(points, (point) => point[axis]).sort();
    const skipped = Math.floor(sorted.length * outliers);
    return [sorted[skipped], sorted[sorted.length - 1 - skipped]];
  });
  const zooms = [canvas.clientWidth / Math.max(right - left, 500), canvas.clientHeight / Math.max(top - bottom, 500)];
  Object.assign(view, { x: (left + right) / 2, y: (bottom + top) / 2, pixelsPerMetre: 0.88 * Math.min(...zooms) });
}

/** @type {(factor: number, at?: MouseEvent) => void} */
function zoomBy(factor, at) {
  const [before, after] = [view.pixelsPerMetre, Math.min(20, Math.max(1e-5, view.pixelsPerMetre * factor))];
  if (at) {
    view.x += (at.offsetX - canvas.clientWidth / 2) * (1 / before - 1 / after);
    view.y -= (at.offsetY - canvas.clientHeight / 2) * (1 / before - 1 / after);
  }
  view.pixelsPerMetre = after;
  redraw();
}

function fitNetwork() {
  fit(courses.map((course) => course[0]), 0.002);
}

/** @type {(trips: Trip[]) => void} */
function showTimeline(trips) {
  const timeline = byId("timeline", HTMLDivElement);
  timeline.replaceChildren();
  if (trips.length === 0) return;
  const first = Math.floor(Math.min(...trips.map((trip) => trip.depart)) / 3600);
  const last = Math.floor(Math.max(...trips.map((trip) => trip.arrive ?? trip.depart)) / 3600) + 1;
  /** @type {(seconds: number) => string} */
  const share = (seconds) => `${seconds / 36 / (last - first)}%`;
  add(timeline, "div").style.width = "100%";
  for (const leg of trips.flatMap((trip) => trip.legs)) {
    const block = Object.assign(add(timeline, "div", classOf(leg)), { title: `${clock(leg.depart)} ${leg.text}` });
    Object.assign(block.style, { left: share(leg.depart - first * 3600), width: share(leg.arrive - leg.depart) });
  }
  for (let hour = first; hour <= last; hour += Math.ceil((last - first) / 7)) {
    add(timeline, "span", "", `${hour}:00`).style.left = share((hour - first) * 3600);
  }
}

/** @type {(zoomsIn: boolean) => void} */
function showTraveller(zoomsIn) {
  const trips = chooser.value === "" ? [] : data.travellers[Number(chooser.value)].trips;
  const list = byId("trips", HTMLDivElement);
  list.replaceChildren();
  if (chooser.value === "") add(list, "p", "note", "Choose a traveller to see their day here, and their legs on the map.");
  for (const { trip, mode, depart, arrive, reason, legs } of trips) {
    const times = arrive === undefined ? `at ${clock(depart)}` : `${clock(depart)} to ${clock(arrive)}`;
    add(list, "h3", "", `Trip ${trip}, mode ${mode}: ${times}`);
    if (reason) add(list, "p", "failed", `No plan: ${reason}`);
    for (const leg of legs) {
      const row = add(list, "div", "leg");
      add(row, "time", "", clock(leg.depart));
      add(row, "i", classOf(leg));
      add(row, "span", "", leg.text);
    }
  }
  showTimeline(trips);
  shownLegs = trips.flatMap((trip) => trip.legs);
  isFocused = zoomsIn && shownLegs.length > 0;
  if (isFocused) fit(shownLegs.flatMap((leg) => leg.points.map(project)), 0);
  else fitNetwork();
  draw();
}

/** @type {(filter: string) => void} */
function listTravellers(filter) {
  const kinds = data.travellers.map(({ trips }) => [
    ...new Set(trips.flatMap((trip) => (trip.reason ? ["no plan"] : trip.legs.map(classOf)))),
  ]);
  const options = data.travellers.map(({ household, person }, index) => {
    return new Option(`Household ${household}, person ${person}: ${kinds[index].join(", ")}`, String(index));
  });
  const matching = options.filter((option) => option.text.toLowerCase().includes(filter.toLowerCase()));
  chooser.replaceChildren(new Option(matching.length > 0 ? "Nobody: the whole network" : "No traveller matches", ""), ...matching);
  // With no filter, the page opens at the most varied day.
  const variety = kinds.map((used) => (used.includes("no plan") ? 0 : used.length));
  chooser.selectedIndex = matching.length === 0 ? 0 : 1 + (filter === "" ? variety.indexOf(Math.max(...variety)) : 0);
  showTraveller(filter !== "");
}

for (const layer of layers) {
  const label = add(byId("layers", HTMLDivElement), "label", layer.kind);
  const box = Object.assign(add(label, "input"), { type: "checkbox", checked: true });
  label.append(layer.name);
  box.addEventListener("change", () => {
    layer.isOn = box.checked;
    redraw();
  });
}
if (data.congestion) {
  const { classes, roads } = data.congestion;
  const first = roads.reduce((least, road) => Math.min(least, road[2]), roads[0]?.[2] ?? 0);
  const last = roads.reduce((most, road) => Math.max(most, road[2] + road[3].length - 1), first);
  // The map opens at the fullest time of day.
  const fullness = Array.from({ length: last - first + 1 }, (_, at) => {
    return roads.reduce((sum, road) => sum + classAt(road, first + at) ** 2, 0);
  });
  const value = first + fullness.indexOf(Math.max(...fullness));
  Object.assign(timeSlider, { min: first, max: last, value, disabled: first === last });
  classes.forEach((least, rank) => {
    const label = add(byId("classes", HTMLDivElement), "span");
    add(label, "i").style.background = HEAT[rank];
    label.append(`over ${least}`);
  });
  byId("congestion", HTMLDivElement).hidden = false;
  for (const input of [timeSlider, congestionBox]) input.addEventListener("input", draw);
}
canvas.addEventListener("pointerdown", (event) => canvas.setPointerCapture(event.pointerId));
canvas.addEventListener("pointermove", (event) => {
  if (!canvas.hasPointerCapture(event.pointerId)) return;
  view.x -= event.movementX / view.pixelsPerMetre;
  view.y += event.movementY / view.pixelsPerMetre;
  redraw();
});
canvas.addEventListener("dblclick", (event) => zoomBy(2, event));
canvas.addEventListener("wheel", (event) => {
  if (!event.ctrlKey && !event.metaKey) return;
  event.preventDefault();
  zoomBy(event.deltaY < 0 ? 1.2 : 1 / 1.2, event);
});
byId("zoom-in", HTMLButtonElement).addEventListener("click", () => zoomBy(2));
byId("zoom-out", HTMLButtonElement).addEventListener("click", () => zoomBy(0.5));
byId("zoom-all", HTMLButtonElement).addEventListener("click", () => {
  isFocused = false;
  fitNetwork();
  redraw();
});
chooser.addEventListener("change", () => showTraveller(true));
addEventListener("resize", redraw);

// `report.html#find=household 12,` opens at a traveller.
const filter = byId("filter", HTMLInputElement);
filter.value = new URLSearchParams(location.hash.slice(1)).get("find") ?? "";
filter.addEventListener("input", () => listTravellers(filter.value));
listTravellers(filter.value);
