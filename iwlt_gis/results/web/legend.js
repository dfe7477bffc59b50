// The legend, which explains all that is drawn. Each layer's heading is its switch.

function swatch(look) {
  const canvas = element("canvas");
  canvas.ariaHidden = true;
  const pen = penFor(canvas, 30, 28);
  if (look.colour) stroke(pen, new Path2D("M3 14H27"), look.colour, look.width, look.dashed, 1);
  else mark(pen, [15, 14], look);
  return canvas;
}

/** The least and the greatest of a field, as samples of size. */
function extremes(rows, field) {
  const values = rows.map((row) => row[field]).sort((a, b) => a - b);
  return [...new Set([values[0], values.at(-1)])];
}

/** The symbol beside a layer's switch, and the entries under it as pairs of a text and a symbol. */
function keyOf(key, rows) {
  if (key in mostPassages) {
    const look = (passages, marked = false) => trafficLook(key, { passages, marked });
    const typical = mostPassages[key] / 4;
    const widths = extremes(rows, "passages").map((count) => [filled(words.passages, { count }), look(count)]);
    const marked = [key === "canals" ? words.unverified : words.heavy, look(typical, true)];
    return [look(typical), rows.some((row) => row.marked) ? [...widths, marked] : widths];
  }
  if (key === "vessels" || key === "vehicles") {
    const kinds = [...new Map(rows.flatMap(({ legs }) => legs).map((leg) => [leg.kind, moverLook(key, leg)]))];
    return [kinds[0][1], key === "vessels" ? [...kinds, [words.moored, mooredLook]] : kinds];
  }
  if (key === "quays") {
    const sample = (goods) => [filled(words.quay_size, { load: `${written(goods)} ${plan.unit}` }), quayLook(goods)];
    const stock = rows.some((quay) => quay.stock.length) ? [[words.stock, stockLook(mostStock / 2)]] : [];
    return [quayLook(mostGoods / 9), [...extremes(rows, "goods").map(sample), ...stock]];
  }
  if (key === "assignments") return [{ colour: rows[0].colour, width: 1 }, []];
  return [pointLooks[key], key === "depots" ? [[words.far_depot_key, farDepotLook]] : []];
}

const keyEntry = ([text, look]) => element("p", swatch(look), text);

function layerKey(key, onSwitch) {
  const [look, entries] = keyOf(key, state.situation[key]);
  const box = Object.assign(element("input"), { type: "checkbox", name: key, checked: !switchedOff.has(key) });
  const group = element("div", element("label", box, swatch(look), words[key]), ...entries.map(keyEntry));
  group.classList.toggle("off", !box.checked);
  box.onchange = () => {
    switchedOff[box.checked ? "delete" : "add"](key);
    group.classList.toggle("off", !box.checked);
    onSwitch();
  };
  return group;
}

function fillLegend(onSwitch) {
  const patch = (fill) => ({ radius: 7, fill, shape: "square" });
  const baseMap = [
    [words.found, foundLook, [foundLook]],
    [words.area, areaLook, plan.area],
    [words.water, patch(colours.water), plan.canals],
    [words.street, { colour: colours.street, width: 3 }, plan.streets],
    [words.buildings, patch(colours.building), plan.buildings],
    [words.parks, patch(colours.park), plan.parks],
  ];
  const keys = [...[...STILL_LAYERS].reverse(), "vessels", "vehicles"].filter((key) => state.situation[key].length);
  const drawn = baseMap.filter(([, , rows]) => rows.length);
  byId("layers").replaceChildren(...keys.map((key) => layerKey(key, onSwitch)), element("div", ...drawn.map(keyEntry)));
}
