// The Record page: one prompt at a time, each take saved as soon as it ends.

import { byId, element, onPress, reporting, request, requestJson, setEnabled, t } from "./page.js";
import { play, silence } from "./player.js";
import { Recorder } from "./recorder.js";

// By position, so that they work with an Amharic keyboard layout too.
const KEYS = { KeyR: "record", KeyP: "replay", KeyN: "to-do", ArrowLeft: "previous", ArrowRight: "next" };

const panel = byId("recorder");
const api = `/api/record/${panel.dataset.script}`;
let prompts = [];
let index = 0;
let takes = [];
let lastTake = null; // the number of the take just made, which Replay prefers
let unsaved = null;

const recorder = new Recorder({
  longestSeconds: Number(panel.dataset.longestSeconds),
  onClipping: () => warn([t("microphone.clipping")]),
  onCutShort: reporting(finishTake),
});

const address = (path, query = {}) => `${api}/${path}?${new URLSearchParams({ id: prompts[index].id, ...query })}`;
const isIdle = () => panel.dataset.state === "idle";
const warn = (messages) =>
  byId("warnings").replaceChildren(...messages.map((message) => element("p", { class: "warning" }, message)));

function setState(state) {
  panel.dataset.state = state;
  const idle = isIdle();
  byId("record").textContent = t(state === "recording" ? "record.stop" : takes.length ? "record.retake" : "record.record");
  setEnabled(byId("record"), idle || state === "recording");
  setEnabled(byId("replay"), idle && takes.length > 0);
  setEnabled(byId("previous"), idle && index > 0);
  setEnabled(byId("next"), idle && index < prompts.length - 1);
  for (const id of ["to-do", "check-level"]) setEnabled(byId(id), idle);
  byId("device").disabled = !idle;
  byId("unsaved").hidden = state !== "unsaved";
}

function optionText(prompt, place) {
  return `${place + 1}. ${prompt.id}: ${t(`state.${prompt.state}`)}`;
}

function takeRow(take) {
  const name = take.number ? t("take.name", take) : t("take.elsewhere");
  const listen = element("button", { "aria-label": t("take.play", { take: name }) }, t("page.play"));
  const choice = t(take.in_use ? "take.in_use" : "take.use");
  const use = element("button", { id: `use-${take.number}`, "aria-label": `${choice}: ${name}` }, choice);
  setEnabled(use, !take.in_use);
  return element(
    "li",
    {},
    element("span", { class: "name" }, `${name} · ${t("record.seconds", { seconds: take.seconds.toFixed(1) })}`),
    onPress(listen, () => isIdle() && playTake(take.number)),
    onPress(use, () => isIdle() && useTake(take.number)),
    ...take.warnings.map((warning) => element("span", { class: "quiet" }, warning)),
  );
}

function showTakes(reply) {
  takes = reply.takes;
  prompts[index].state = reply.state;
  byId("jump").options[index].text = optionText(prompts[index], index);
  byId("takes").replaceChildren(...takes.map(takeRow).reverse());
  byId("no-takes").hidden = takes.length > 0;
  const recorded = prompts.filter((prompt) => prompt.state !== "new").length;
  byId("tally").textContent = t("record.tally", { done: recorded, count: prompts.length });
  Object.assign(byId("progress"), { max: prompts.length, value: recorded });
  setState("idle");
}

async function goTo(place) {
  silence();
  [index, takes, lastTake] = [place, [], null];
  const prompt = prompts[index];
  byId("position").textContent = t("record.position", { number: index + 1, count: prompts.length, id: prompt.id });
  byId("prompt").textContent = prompt.text;
  byId("hint").textContent = prompt.hint;
  byId("jump").selectedIndex = index;
  byId("status").textContent = "";
  byId("takes").replaceChildren();
  warn([]);
  setState("idle");
  const reply = await requestJson(address("takes"));
  if (index !== place || !isIdle()) return;
  showTakes(reply);
  warn(takes.find((take) => take.in_use)?.warnings ?? []);
}

/** The next prompt that was left out or has no recording; failing that, the next with a warning; failing that, -1. */
function nextToDo(after) {
  const order = prompts.map((_, step) => (after + 1 + step) % prompts.length);
  const first = (...states) => order.find((place) => states.includes(prompts[place].state));
  return first("left_out", "new") ?? first("doubtful") ?? -1;
}

async function startTake() {
  silence();
  warn([]);
  setState("waiting");
  try {
    await recorder.start();
  } catch (error) {
    setState("idle");
    throw error;
  }
  byId("status").textContent = t("record.recording");
  setState("recording");
}

async function finishTake(reason) {
  unsaved = recorder.stop();
  await save(reason ? [reason] : []);
}

async function save(notes = []) {
  setState("waiting");
  let reply;
  try {
    reply = await requestJson(address("takes", { rate: unsaved.rate }), unsaved.samples);
  } catch (error) {
    byId("status").textContent = t("record.not_saved");
    setState("unsaved");
    byId("save-again").focus();
    throw error;
  }
  unsaved = null;
  lastTake = reply.saved;
  showTakes(reply);
  const take = takes.find(({ number }) => number === lastTake);
  const outcome = !take.in_use ? "record.saved_unused" : take.warnings.length ? "record.saved" : "record.saved_sound";
  byId("status").textContent = t(outcome, take);
  warn([...notes, ...take.warnings]);
  byId("record").focus();
}

async function playTake(number) {
  await play(await request(address("audio", { take: number })));
}

async function useTake(number) {
  setState("waiting");
  showTakes(await requestJson(address("choice"), { take: number }).finally(() => setState("idle")));
  lastTake = null;
  byId("status").textContent = t("record.now_in_use", { number });
  warn(takes.find((take) => take.in_use).warnings);
  byId(`use-${number}`).focus();
}

onPress(byId("record"), () => (isIdle() ? startTake() : finishTake()));
onPress(byId("replay"), () => playTake(lastTake ?? (takes.find((take) => take.in_use) ?? takes.at(-1)).number));
onPress(byId("save-again"), save);
onPress(byId("check-level"), async () => {
  setState("waiting");
  await recorder.checkLevel().finally(() => setState("idle"));
});
onPress(byId("discard"), () => {
  unsaved = null;
  byId("record").focus();
  return goTo(index);
});
for (const [id, step] of [["previous", -1], ["next", 1]]) onPress(byId(id), () => goTo(index + step));
onPress(byId("to-do"), async () => {
  const place = nextToDo(index);
  byId("record").focus();
  if (place >= 0) await goTo(place);
  else byId("status").textContent = t("record.all_done");
});
byId("device").addEventListener("change", () => recorder.close());
byId("jump").addEventListener(
  "change",
  reporting(() => (isIdle() ? goTo(byId("jump").selectedIndex) : (byId("jump").selectedIndex = index))),
);

// Only while the focus is in the recorder, so that the keys never take typing from another control.
panel.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.altKey || event.metaKey) return;
  const id = event.code === "Space" && event.target === panel ? "record" : KEYS[event.code];
  if (!id) return;
  event.preventDefault();
  if (!event.repeat) byId(id).click();
});

// After a click on Next, the space bar should record, not press Next again.
panel.addEventListener("click", (event) => {
  if (event.detail && !unsaved) byId("record").focus();
});

addEventListener("beforeunload", (event) => {
  if (unsaved || panel.dataset.state === "recording") event.preventDefault();
});

reporting(async () => {
  setState("waiting");
  prompts = await requestJson(api);
  byId("jump").replaceChildren(...prompts.map((prompt, place) => new Option(optionText(prompt, place))));
  const byNeed = prompts[0]?.by_need;
  byId("by-need").hidden = !byNeed;
  // In the list's own order, carry on after the last prompt recorded, not at one that the speaker chose to skip.
  await goTo(Math.max(0, nextToDo(byNeed ? -1 : prompts.findLastIndex((prompt) => prompt.state !== "new"))));
  byId("record").focus();
})();
