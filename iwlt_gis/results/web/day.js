// What moves: vessels and vehicles along their routes, and the quays as they fill and empty.

/** The point and heading at a share of a line's length. */
function along(line, share) {
  const steps = [];
  for (let i = 0; i + 3 < line.length; i += 2) steps.push([line[i + 2] - line[i], line[i + 3] - line[i + 1]]);
  let left = share * steps.reduce((sum, step) => sum + Math.hypot(...step), 0);
  for (const [i, [dx, dy]] of steps.entries()) {
    const length = Math.hypot(dx, dy);
    if (left <= length || i === steps.length - 1) {
      const part = length ? left / length : 0;
      return { at: [line[2 * i] + part * dx, line[2 * i + 1] + part * dy], heading: Math.atan2(dy, dx) };
    }
    left -= length;
  }
  return { at: line, heading: 0 };
}

/** Where a vessel or vehicle is, or null if its day has not begun or has ended. */
function whereabouts(mover, minute) {
  const { legs } = mover;
  if (minute === null || minute < legs[0].start || minute >= legs.at(-1).end) return null;
  const leg = legs.findLast(({ start }) => start <= minute);
  const moving = minute < leg.end;
  return { mover, leg, moving, ...along(leg.line, moving ? (minute - leg.start) / (leg.end - leg.start) : 1) };
}

const about = (movers) => movers.map((mover) => whereabouts(mover, state.minute)).filter(Boolean);
const isNow = ([start, end]) => state.minute !== null && start <= state.minute && state.minute < end;

const mostStock = greatest(everywhere("quays").flatMap((quay) => quay.stock), 2);
const mooredLook = { radius: 13, fill: colours.vessel + "33", rim: colours.vessel };
const stockLook = (stock) => ({ radius: 9 * Math.sqrt(stock / mostStock), fill: colours.highlight, rim: colours.ink, shape: "square" });
const moverLook = (key, { colour }) => ({ radius: 4.5, fill: colour, rim: colours.paper, shape: key === "vessels" ? "hull" : "" });

function drawMoment(pen) {
  if (!switchedOff.has("vessels")) {
    for (const call of state.situation.calls.filter(isNow)) mark(pen, view.toScreen(call.slice(2)), { ...mooredLook, radius: 17 });
  }
  for (const quay of shown("quays")) {
    const [[x, y], level] = [view.toScreen(quay.at), quay.stock.find(isNow)];
    if (level?.[2]) mark(pen, [x - 16, y + 16], stockLook(level[2]));
  }
  for (const key of ["vehicles", "vessels"]) {
    for (const { at, heading, leg } of about(shown(key))) {
      pen.save();
      pen.translate(...view.toScreen(at));
      pen.rotate(heading);
      mark(pen, [0, 0], moverLook(key, leg));
      pen.restore();
    }
  }
}

function momentInWords() {
  if (state.minute === null) return "";
  const { vessels, vehicles, calls } = state.situation;
  const underWay = (movers) => about(movers).filter(({ moving }) => moving).length;
  const onWater = filled(words.vessels_now, { sailing: underWay(vessels), moored: calls.filter(isNow).length });
  const onStreet = filled(words.vehicles_now, { driving: underWay(vehicles) });
  return vessels.length ? `${onWater} ${onStreet}` : onStreet;
}
