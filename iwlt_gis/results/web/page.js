// The controls: the search, the choice of situation, the answer's card and the player.

const PLAYS_IN_SECONDS = 90;
const MOST_MATCHES = 6;

function entryButton(entry) {
  const button = Object.assign(element("button", element("span", entry.name), element("small", entry.kind)), { type: "button" });
  button.onclick = () => goTo(entry);
  return button;
}

/** Show an entry of the search or the list, in the part of the map that its card leaves free. */
function goTo(entry) {
  if (switchedOff.delete(entry.key)) fillLegend(redraw);
  byId("matches").replaceChildren();
  state.answer = entry.answer();
  view.zoom(Math.max(1, 0.8 / view.scale));
  draw();
  view.bring(state.answer().at, freeMiddle());
  draw();
  byId("answer").focus({ preventScroll: true });
  byId("map").scrollIntoView({ block: "nearest" });
}

function freeMiddle() {
  const card = byId("answer");
  const isBelow = card.offsetWidth >= view.width - 1;
  return isBelow ? [view.width / 2, card.offsetTop / 2] : [card.offsetLeft / 2, view.height / 2];
}

function pick(point) {
  state.answer = answerAt(point);
  showMoment();
  const card = byId("answer");
  const [x, y] = view.toScreen(point);
  const isCovered = x > card.offsetLeft && y > card.offsetTop && y < card.offsetTop + card.offsetHeight;
  if (isCovered) view.bring(point, freeMiddle());
  redraw();
}

function closeAnswer() {
  if (byId("answer").contains(document.activeElement)) byId("moving").focus({ preventScroll: true });
  state.answer = null;
  byId("matches").replaceChildren();
  showMoment();
}

function showAnswer(pen) {
  const answer = state.answer?.();
  byId("answer").hidden = !answer;
  if (!answer) {
    state.answer = null;
    return;
  }
  // A screen reader reads out each change, so the same words are not written again.
  const text = element("div", Object.assign(element("p", answer.kind), { className: "kind" }), answer.body && answer.body.cloneNode(true));
  if (byId("answer-name").textContent !== answer.name) byId("answer-name").textContent = answer.name;
  if (byId("answer-text").textContent !== text.textContent) byId("answer-text").replaceChildren(text);
  if (answer.lines) inMetres(pen, () => stroke(pen, pathOf(answer.lines), foundLook.colour, foundLook.width));
  mark(pen, view.toScreen(answer.at), { radius: 16, rim: colours.ink });
}

function showMoment() {
  const { minute, playing } = state;
  const pen = penFor(byId("moving"));
  drawMoment(pen);
  showAnswer(pen);
  byId("busy").textContent = momentInWords();
  byId("clock").textContent = minute === null ? "" : clock(minute);
  byId("time").value = minute ?? byId("time").min;
  byId("time").ariaValueText = minute === null ? words.whole_day : clock(minute);
  byId("play").textContent = playing ? words.pause : words.play;
  byId("whole-day").disabled = minute === null;
}

function draw() {
  state.frameAsked = false;
  drawStill(state.minute !== null);
  showMoment();
}

function redraw() {
  if (!state.frameAsked) requestAnimationFrame(draw);
  state.frameAsked = true;
}

function setMinute(minute, playing) {
  const fadeChanges = (minute === null) !== (state.minute === null);
  Object.assign(state, { minute, playing });
  (fadeChanges ? draw : showMoment)();
}

function play() {
  const [first, last] = state.situation.day;
  const from = state.minute === null || state.minute >= last ? first : state.minute;
  const began = performance.now();
  function step() {
    if (state.playing !== step) return;
    const minute = from + ((performance.now() - began) / 1000 / PLAYS_IN_SECONDS) * (last - first);
    setMinute(Math.min(minute, last), minute < last && step);
    requestAnimationFrame(step);
  }
  state.playing = step;
  step();
}

function showSituation() {
  const chosen = byId("situation").selectedIndex;
  const { day } = (state.situation = plan.situations[chosen]);
  Object.assign(state, { minute: null, playing: false });
  document.querySelectorAll(".summary").forEach((summary, at) => (summary.hidden = at !== chosen));
  byId("player").hidden = !day;
  // From a whole hour, so that the slider's steps meet every hour.
  if (day) Object.assign(byId("time"), { min: 60 * Math.floor(day[0] / 60), max: 60 * Math.ceil(day[1] / 60) });
  byId("places").replaceChildren(...listedPlaces().map(entryButton));
  byId("place-list").hidden = !listedPlaces().length;
  fillLegend(redraw);
}

function showMatches() {
  const typed = byId("search").value;
  const found = matchesFor(typed).slice(0, MOST_MATCHES).map(entryButton);
  byId("matches").replaceChildren(...(found.length || !typed.trim() ? found : [element("p", words.no_match)]));
}

function listen() {
  const thenRedraw = (act) => () => {
    act();
    redraw();
  };
  listenForGestures(byId("moving"), redraw, pick);
  listenForKeys(byId("moving"), redraw, pick);
  byId("zoom-in").onclick = thenRedraw(() => view.zoom(1.6));
  byId("zoom-out").onclick = thenRedraw(() => view.zoom(1 / 1.6));
  byId("home").onclick = thenRedraw(() => view.fit());
  byId("situation").onchange = thenRedraw(showSituation);
  byId("search").oninput = showMatches;
  byId("finder").onsubmit = (event) => {
    event.preventDefault();
    showMatches();
    byId("matches").querySelector("button")?.click();
  };
  byId("close").onclick = closeAnswer;
  document.onkeydown = (event) => {
    if (event.key === "Escape") closeAnswer();
  };
  byId("play").onclick = () => (state.playing ? setMinute(state.minute, false) : play());
  byId("time").oninput = () => setMinute(byId("time").valueAsNumber, false);
  byId("whole-day").onclick = () => {
    setMinute(null, false);
    byId("play").focus(); // this button is now disabled
  };
  window.onresize = redraw;
  window.onbeforeprint = () => setMinute(null, false); // paper has no clock
}

document.body.classList.add("running");
byId("ways").open = false;
byId("chooser").hidden = plan.situations.length < 2;
showSituation();
listen();
view.fit();
draw();
