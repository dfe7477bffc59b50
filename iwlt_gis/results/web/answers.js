// What the map says of a place. An answer is a function, asked anew as the time, the situation or the layers change:
// it gives the place and its words, or null once the thing is no longer shown.

const REACH_PX = 20; // a fingertip
const SAME_LINE_M = 3;

const nearest = (things, point) => things.reduce((best, one) => (!best || distance(one.at, point) < distance(best.at, point) ? one : best), null);

function placeAnswer(key, place) {
  return () => (shown(key).includes(place) ? { at: place.at, name: place.name, kind: words[key], body: element("p", place.told) } : null);
}

function moverAnswer(key, mover) {
  return () => {
    const now = shown(key).includes(mover) && whereabouts(mover, state.minute);
    if (!now) return null;
    const sentences = [filled(now.moving ? words.under_way : words.standing, { time: clock(state.minute) })];
    if (now.moving && now.leg.load !== null) sentences.push(filled(words.carries, { load: `${written(now.leg.load)} ${plan.unit}` }));
    return { at: now.at, name: now.leg.kind, kind: key === "vessels" ? words.vessel : words.vehicle, body: element("p", sentences.join(" ")) };
  };
}

const WAYS = ["streets", "canals"];
const kindOf = (keys) => (keys.length > 1 ? words.street_and_canal : keys[0] === "canals" ? words.canal : words.street);

/** What passes a street, a canal or both, in each situation. `choose` picks one of the stretches that have its name. */
function wayAnswer(keys, name, at, lead, choose) {
  const situationsSaying = new Map();
  for (const situation of plan.situations) {
    const told = keys.map((key) => choose(situation[key].filter((one) => one.name === name))?.told).filter(Boolean);
    const text = told.join(" ") || (keys.includes("streets") ? words.no_vehicle : words.no_vessel);
    situationsSaying.set(text, [...(situationsSaying.get(text) ?? []), situation.name]);
  }
  const rows = [...situationsSaying].flatMap(([text, names]) => [element("dt", names.join(" · ")), element("dd", text)]);
  const answer = { at, name: name || words.no_name, kind: kindOf(keys), body: element("div", element("p", lead), element("dl", ...rows)) };
  return () => answer;
}

function nearestWay(key, point) {
  const spots = plan[key].flatMap(({ name, width = 0, lines }) => lines.map((line) => ({ key, name, width, at: nearestOn(line, point) })));
  return nearest(spots, point);
}

function answerAtWay({ key, name, at }) {
  return wayAnswer([key], name, at, words.here, (stretches) => {
    const closest = nearest(stretches.map((one) => ({ ...one, at: nearestOn(one.line, at) })), at);
    return closest && distance(closest.at, at) <= SAME_LINE_M ? closest : null;
  });
}

/** A quayside street often has its canal's name, and those who live there need to hear of both. */
function answerForName(keys, name) {
  const busiest = (stretches) => stretches.reduce((most, one) => (one.passages > (most?.passages ?? 0) ? one : most), null);
  const named = (holder) => keys.flatMap((key) => holder[key]).filter((one) => one.name === name);
  const lines = named(plan).flatMap((way) => way.lines);
  const line = busiest(named(state.situation))?.line ?? lines[Math.floor(lines.length / 2)];
  const answer = wayAnswer(keys, name, along(line, 0.5).at, words.busiest, busiest);
  return () => ({ ...answer(), lines });
}

function isOnWater(point, canal) {
  const pen = element("canvas").getContext("2d");
  return distance(canal.at, point) <= canal.width / 2 || plan.water.some((rings) => pen.isPointInPath(pathOf(rings), ...point, "evenodd"));
}

/** What lies under a click: a mover before a quay, a quay before the water, and a business only if it is the nearest. */
function answerAt(point) {
  const pixels = (one) => (one ? distance(one.at, point) * view.scale : Infinity);
  const closestOf = (keys, rows) => nearest(keys.flatMap((key) => rows(key).map((one) => ({ key, one, at: one.at }))), point);

  const mover = closestOf(["vessels", "vehicles"], (key) => about(shown(key)).filter(({ moving }) => moving));
  if (pixels(mover) < 12) return moverAnswer(mover.key, mover.one.mover);
  const place = closestOf(["quays", "depots"], (key) => [...shown(key), ...(key === "depots" ? farDepots() : [])]);
  if (pixels(place) < 14) return placeAnswer(place.key, place.one.depot ?? place.one);

  const [canal, street] = [nearestWay("canals", point), nearestWay("streets", point)];
  const way = pixels(canal) <= pixels(street) ? canal : street;
  const dot = closestOf(["unserved", "candidates", "customers"], shown);
  if (pixels(dot) < 6 && pixels(dot) <= pixels(way) + 1) return placeAnswer(dot.key, dot.one);
  const isOnStreetLine = pixels(street) < 3 && way === street;
  if (canal && !isOnStreetLine && isOnWater(point, canal)) return answerAtWay(canal);
  if (pixels(way) < REACH_PX) return answerAtWay(way);
  const nothing = { at: point, name: words.nothing_here, kind: "", body: "" };
  return () => nothing;
}

/** Without capitals, accents, spaces or punctuation, as people type a name. */
const bare = (text) => text.normalize("NFD").toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

/** Names that hold the typed text, those that start with it first. A house number after it is ignored. */
function matchesFor(typed) {
  const names = Object.fromEntries(WAYS.map((key) => [key, new Set(plan[key].map((way) => way.name))]));
  const ways = [...new Set([...names.streets, ...names.canals])].map((name) => {
    const keys = WAYS.filter((key) => names[key].has(name));
    return { name, kind: kindOf(keys), answer: () => answerForName(keys, name) };
  });
  const all = [...ways, ...listedPlaces()];
  const holding = (text) =>
    all
      .filter(({ name }) => text && bare(name).includes(text))
      .sort((a, b) => bare(a.name).indexOf(text) - bare(b.name).indexOf(text) || a.name.length - b.name.length);
  const found = holding(bare(typed));
  return found.length ? found : holding(bare(typed.replace(/\s\d.*$/, "")));
}

function listedPlaces() {
  return ["quays", "depots"].flatMap((key) =>
    state.situation[key].map((place) => ({ key, name: place.name, kind: key === "quays" ? words.quay : words.depots, answer: () => placeAnswer(key, place) })),
  );
}
