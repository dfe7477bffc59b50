// The map that stands still: base map, the layers that can be switched, and names.

const paths = new WeakMap();

/** Lines as one path, which is built once for each owner. */
function pathOf(owner, lines = owner) {
  if (!paths.has(owner)) {
    const path = new Path2D();
    for (const line of lines) {
      path.moveTo(line[0], line[1]);
      for (let i = 2; i < line.length; i += 2) path.lineTo(line[i], line[i + 1]);
    }
    paths.set(owner, path);
  }
  return paths.get(owner);
}

function inMetres(pen, draw) {
  pen.save();
  pen.translate(...view.toScreen([0, 0]));
  pen.scale(view.scale, view.scale);
  draw();
  pen.restore();
}

function stroke(pen, path, colour, width, dashed = false, scale = view.scale) {
  pen.strokeStyle = colour;
  pen.lineWidth = width / scale;
  pen.lineCap = dashed ? "butt" : "round";
  pen.setLineDash(dashed ? [6 / scale, 4 / scale] : []);
  pen.stroke(path);
}

function mark(pen, [x, y], { radius, fill, rim, shape }) {
  pen.beginPath();
  if (shape === "square") {
    pen.rect(x - radius, y - radius, 2 * radius, 2 * radius);
  } else if (shape === "hull") {
    [[10, 0], [4, 4.5], [-8, 4.5], [-8, -4.5], [4, -4.5]].forEach(([dx, dy]) => pen.lineTo(x + dx, y + dy));
    pen.closePath();
  } else if (shape === "cross") {
    for (const side of [-radius, radius]) {
      pen.moveTo(x - radius, y - side);
      pen.lineTo(x + radius, y + side);
    }
  } else {
    pen.arc(x, y, radius, 0, 2 * Math.PI);
  }
  Object.assign(pen, { fillStyle: fill, strokeStyle: rim, lineWidth: shape === "cross" ? 2 : 1.2 });
  if (fill) pen.fill();
  if (rim) pen.stroke();
}

const greatest = (rows, field) => rows.reduce((most, row) => Math.max(most, row[field]), 0) || 1;
// Sizes are scaled across all situations, so that they can be compared.
const everywhere = (key) => plan.situations.flatMap((situation) => situation[key]);
const mostGoods = greatest(everywhere("quays"), "goods");
const mostPassages = { canals: greatest(everywhere("canals"), "passages"), streets: greatest(everywhere("streets"), "passages") };

const quayLook = (goods) => ({ radius: 5 + 8 * Math.sqrt(goods / mostGoods), fill: colours.quay, rim: colours.ink });
const pointLooks = {
  customers: { radius: 1.8, fill: colours.ink },
  unserved: { radius: 3.5, rim: colours.loss, shape: "cross" },
  candidates: { radius: 3, fill: colours.paper, rim: colours.muted },
  depots: { radius: 6, fill: colours.ink, rim: colours.paper, shape: "square" },
};
const farDepotLook = { radius: 6, fill: colours.paper, rim: colours.ink, shape: "square" };
const foundLook = { colour: colours.highlight + "77", width: 12 };
const areaLook = { colour: colours.ink, width: 1.2, dashed: true };

function trafficLook(key, { passages, marked }) {
  const share = Math.sqrt(passages / mostPassages[key]);
  if (key === "canals") return { colour: colours.vessel, width: 1.5 + 4.5 * share, dashed: marked };
  return { colour: marked ? colours.losses[2] : colours.vehicle, width: 1 + 3.5 * share };
}

// From the bottom up.
const STILL_LAYERS = ["assignments", "streets", "canals", "customers", "unserved", "candidates", "depots", "quays"];
const switchedOff = new Set(["assignments", "customers", "candidates"]);
const shown = (key) => (switchedOff.has(key) ? [] : state.situation[key]);

function drawLayer(pen, key) {
  if (key === "assignments") {
    inMetres(pen, () => shown(key).forEach((group) => stroke(pen, pathOf(group.lines), group.colour, 1)));
  } else if (key in mostPassages) {
    inMetres(pen, () => {
      for (const stretch of shown(key)) {
        const { colour, width, dashed } = trafficLook(key, stretch);
        stroke(pen, pathOf(stretch, [stretch.line]), colour, width, dashed);
      }
    });
  } else {
    for (const place of shown(key)) mark(pen, view.toScreen(place.at), pointLooks[key] ?? quayLook(place.goods));
  }
}

const streetLines = plan.streets.flatMap((street) => street.lines);

function drawBaseMap(pen) {
  pen.fillStyle = colours.land;
  pen.fillRect(0, 0, view.width, view.height);
  inMetres(pen, () => {
    for (const [rings, colour] of [[plan.parks, colours.park], [plan.buildings, colours.building], ...plan.water.map((one) => [one, colours.water])]) {
      pen.fillStyle = colour;
      pen.fill(pathOf(rings), "evenodd");
    }
    for (const { width, lines } of plan.canals) stroke(pen, pathOf(lines), colours.water, Math.max(width * view.scale, 2));
    stroke(pen, pathOf(streetLines), colours.street, Math.min(Math.max(4 * view.scale, 0.6), 5));
    stroke(pen, pathOf(plan.area), areaLook.colour, areaLook.width, areaLook.dashed);
  });
}

/** The depots beyond the window, each at the point of the edge that lies towards it. */
function farDepots() {
  return shown("depots").flatMap((depot) => {
    const [dx, dy] = [depot.at[0] - view.x, depot.at[1] - view.y];
    const share = Math.min((view.width / 2 - 10) / Math.abs(dx * view.scale), (view.height / 2 - 10) / Math.abs(dy * view.scale));
    const label = filled(words.far_depot, { name: depot.label, km: written(Math.hypot(dx, dy) / 1000) });
    return share < 1 ? [{ ...depot, at: [view.x + share * dx, view.y + share * dy], label, depot }] : [];
  });
}

/** Each name takes the first free place that lies wholly in the window, or is left out. */
function drawNames(pen) {
  const places = [...shown("quays"), ...shown("depots"), ...farDepots()];
  const underZoomButtons = [28, 72, 24, 68];
  const underScaleBar = [70, view.height - 14, 70, 14];
  const taken = [underZoomButtons, underScaleBar, ...places.map((place) => [...view.toScreen(place.at), 8, 8])];

  function write(text, x, y, angle = 0) {
    const [cos, sin, half] = [Math.abs(Math.cos(angle)), Math.abs(Math.sin(angle)), pen.measureText(text).width / 2];
    const box = [x, y, half * cos + 7 * sin, half * sin + 7 * cos];
    const isCut = [view.width, view.height].some((side, i) => box[i] < box[i + 2] || box[i] > side - box[i + 2]);
    if (isCut || taken.some((one) => [0, 1].every((i) => Math.abs(one[i] - box[i]) < one[i + 2] + box[i + 2]))) return false;
    taken.push(box);
    pen.save();
    pen.translate(x, y);
    pen.rotate(angle);
    pen.strokeText(text, 0, 0);
    pen.fillText(text, 0, 0);
    pen.restore();
    return true;
  }

  function writeAlong(names, font, fillStyle) {
    Object.assign(pen, { font, fillStyle });
    for (const one of names.filter(({ name, length }) => length * view.scale > pen.measureText(name).width)) {
      const [[x, y], angle] = [view.toScreen(one.at), (-one.angle * Math.PI) / 180];
      write(one.name, x + 9 * Math.sin(angle), y - 9 * Math.cos(angle), angle);
    }
  }

  Object.assign(pen, { textAlign: "center", textBaseline: "middle", strokeStyle: colours.paper, lineWidth: 3.5 });
  Object.assign(pen, { font: "bold 12px system-ui, sans-serif", fillStyle: colours.ink });
  for (const place of places) {
    const [[x, y], aside] = [view.toScreen(place.at), pen.measureText(place.label).width / 2 + 16];
    const around = [[aside, 0], [-aside, 0], [0, -21], [0, 21], [aside - 20, -21], [20 - aside, -21], [aside - 20, 21], [20 - aside, 21]];
    around.some(([dx, dy]) => write(place.label, x + dx, y + dy));
  }
  writeAlong(plan.canalNames, "italic 11px system-ui, sans-serif", colours.water_text);
  writeAlong(plan.streetNames, "11px system-ui, sans-serif", colours.muted);
}

/** On the canvas, so that they stay true when it is scaled for paper. */
function drawScaleAndNorth(pen) {
  const power = 10 ** Math.floor(Math.log10(110 / view.scale));
  const metres = power * [5, 2, 1].find((step) => step * power * view.scale <= 110);
  const length = metres * view.scale;
  stroke(pen, new Path2D(`M12 ${view.height - 14}v5h${length}v-5`), colours.ink, 1, false, 1);
  Object.assign(pen, { font: "12px system-ui, sans-serif", fillStyle: colours.ink, textAlign: "center" });
  pen.fillText(metres < 1000 ? `${metres} m` : `${metres / 1000} km`, 12 + length / 2, view.height - 18);
  pen.fillText("▲", view.width - 18, 14);
  pen.fillText("N", view.width - 18, 28);
}

/** While the day plays, the routes fade so that what moves stands out. */
function drawStill(fadeRoutes) {
  const pen = penFor(byId("still"));
  drawBaseMap(pen);
  for (const key of STILL_LAYERS) {
    pen.globalAlpha = fadeRoutes && key !== "quays" && key !== "depots" ? 0.22 : 1;
    drawLayer(pen, key);
  }
  for (const depot of farDepots()) mark(pen, view.toScreen(depot.at), farDepotLook);
  drawNames(pen);
  drawScaleAndNorth(pen);
}
