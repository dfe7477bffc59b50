"use strict";
// Which part of the city is in the window, and how it is panned and zoomed.

const plan = JSON.parse(document.getElementById("plan").textContent);
const { colours, words } = plan;
const byId = (id) => document.getElementById(id);
const state = { situation: plan.situations[plan.opening], minute: null, playing: false, answer: null, frameAsked: false };

/** Names only ever enter the page as text nodes. */
function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

const filled = (text, values) => text.replace(/\{(\w+)\}/g, (_, name) => values[name]);
const written = (number) => number.toLocaleString(plan.language, { maximumFractionDigits: 1 });
const clock = (minute) => new Date(Math.round(minute) * 60000).toISOString().slice(11, 16);

const view = {
  x: 0,
  y: 0,
  scale: 1, // pixels to a metre
  get width() { return byId("map").clientWidth; },
  get height() { return byId("map").clientHeight; },

  fit() {
    this.x = this.y = 0;
    this.scale = this.home = Math.min(this.width / plan.size[0], this.height / plan.size[1]);
  },

  toScreen([x, y]) {
    return [(x - this.x) * this.scale + this.width / 2, (y - this.y) * this.scale + this.height / 2];
  },

  toMap([left, top]) {
    return [(left - this.width / 2) / this.scale + this.x, (top - this.height / 2) / this.scale + this.y];
  },

  /** Move the map so that a place comes to lie at a point of the window. */
  bring(place, point) {
    const there = this.toMap(point);
    this.x += place[0] - there[0];
    this.y += place[1] - there[1];
  },

  zoom(factor, fixed = [this.width / 2, this.height / 2]) {
    const before = this.toMap(fixed);
    this.scale = Math.min(Math.max(this.scale * factor, this.home / 10), 6);
    this.bring(before, fixed);
  },
};

/** A cleared drawing context that counts in CSS pixels. */
function penFor(canvas, width = view.width, height = view.height) {
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.lineCap = pen.lineJoin = "round";
  return pen;
}

/** One pointer drags, two pinch, and one that has not moved picks. */
function listenForGestures(canvas, redraw, pick) {
  const pointers = new Map();
  let travelled = 0;
  canvas.onpointerdown = (event) => {
    pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
    canvas.setPointerCapture(event.pointerId);
    travelled = 0;
  };
  canvas.onpointermove = (event) => {
    const last = pointers.get(event.pointerId);
    if (!last) return;
    const now = [event.offsetX, event.offsetY];
    pointers.set(event.pointerId, now);
    travelled += distance(now, last);
    const other = [...pointers.values()].find((one) => one !== now);
    if (other) {
      view.zoom(distance(now, other) / (distance(last, other) || 1), other);
    } else {
      view.x -= (now[0] - last[0]) / view.scale;
      view.y -= (now[1] - last[1]) / view.scale;
    }
    redraw();
  };
  canvas.onpointerup = canvas.onpointercancel = (event) => {
    pointers.delete(event.pointerId);
    if (travelled < 8 && event.type === "pointerup") pick(view.toMap([event.offsetX, event.offsetY]));
  };
  canvas.onwheel = (event) => {
    event.preventDefault();
    view.zoom(2 ** (-event.deltaY / (event.deltaMode ? 9 : 300)), [event.offsetX, event.offsetY]);
    redraw();
  };
}

/** The arrows pan, + and - zoom, and Enter picks what is in the middle. */
function listenForKeys(canvas, redraw, pick) {
  const pan = (right, down) => view.bring([view.x, view.y], [view.width / 2 - right, view.height / 2 - down]);
  const pickMiddle = () => pick([view.x, view.y]);
  const actions = {
    ArrowLeft: () => pan(-30, 0),
    ArrowRight: () => pan(30, 0),
    ArrowUp: () => pan(0, -30),
    ArrowDown: () => pan(0, 30),
    "+": () => view.zoom(1.6),
    "=": () => view.zoom(1.6),
    "-": () => view.zoom(1 / 1.6),
    Home: () => view.fit(),
    Enter: pickMiddle,
    " ": pickMiddle,
  };
  canvas.onkeydown = (event) => {
    if (!(event.key in actions) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    actions[event.key]();
    redraw();
  };
}

function distance(a, b) {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}

/** The point of a flat list of coordinates that is nearest to another. */
function nearestOn(line, [x, y]) {
  let best = line.slice(0, 2);
  for (let i = 0; i + 3 < line.length; i += 2) {
    const [dx, dy] = [line[i + 2] - line[i], line[i + 3] - line[i + 1]];
    const share = Math.min(Math.max(((x - line[i]) * dx + (y - line[i + 1]) * dy) / (dx * dx + dy * dy || 1), 0), 1);
    const point = [line[i] + share * dx, line[i + 1] + share * dy];
    if (distance(point, [x, y]) < distance(best, [x, y])) best = point;
  }
  return best;
}
