// The Record page: one prompt at a time, each take saved as soon as it ends.

import { byId, element, onPress, reporting, request, requestJson, setEnabled } from "./page.js";
import { play, silence } from "./player.js";
import { Recorder } from "./recorder.js";

// By position, so that they work with an Amharic keyboard layout too.
const KEYS = { KeyR: "record", KeyP: "replay", KeyN: "to-do", ArrowLeft: "previous", ArrowRight: "next" };
const STATE_NAMES = { new: "not recorded", done: "recorded", doubtful: "has a warning" };

const panel = byId("recorder");
const api = `/api/record/${panel.dataset.script}`;
let prompts = [];
let index = 0;
let takes = [];
let lastTake = null; // the number of the take just made, which Replay prefers
let unsaved = null;

const recorder = new Recorder({
  longestSeconds: Number(panel.dataset.longestSeconds),
  onClipping: () => warn(["Too loud: the sound is clipping."]),
  onCutShort: reporting(finishTake),
});

const address = (path, query = {}) => `${api}/${path}?${new URLSearchParams({ id: prompts[index].id, ...query })}`;
const isIdle = () => panel.dataset.state === "idle";
const warn = (messages) =>
  byId("warnings").replaceChildren(...messages.map((message) => element("p", { class: "warning" }, message)));

function setState(state) {
  panel.dataset.state = state;
  const idle = isIdle();
  byId("record").textContent = state === "recording" ? "Stop" : takes.length ? "Retake" : "Record";
  setEnabled(byId("record"), idle || state === "recording");
  setEnabled(byId("replay"), idle && takes.length > 0);
  setEnabled(byId("previous"), idle && index > 0);
  setEnabled(byId("next"), idle && index < prompts.length - 1);
  for (const id of ["to-do", "check-level"]) setEnabled(byId(id), idle);
  byId("device").disabled = !idle;
  byId("unsaved").hidden = state !== "unsaved";
}

function optionText(prompt, place) {
  return `${place + 1}. ${prompt.id}: ${STATE_NAMES[prompt.state]}`;
}

function takeRow(take) {
  const name = take.number ? `Take ${take.number}` : "Recording from elsewhere";
  const listen = element("button", { "aria-label": `Play ${name}` }, "Play");
  const choice = take.in_use ? "In use" : "Use";
  const use = element("button", { id: `use-${take.number}`, "aria-label": `${choice}: ${name}` }, choice);
  setEnabled(use, !take.in_use);
  return element(
    "li",
    {},
    element("span", { class: "name" }, `${name} · ${take.seconds.toFixed(1)} s`),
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
  byId("tally").textContent = `${recorded} of ${prompts.length} recorded`;
  Object.assign(byId("progress"), { max: prompts.length, value: recorded });
  setState("idle");
}

async function goTo(place) {
  silence();
  [index, takes, lastTake] = [place, [], null];
  const prompt = prompts[index];
  byId("position").textContent = `Prompt ${index + 1} of ${prompts.length} · ${prompt.id}`;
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

/** The next prompt with no recording; failing that, the next with a warning; failing that, -1. */
function nextToDo(after) {
  const order = prompts.map((_, step) => (after + 1 + step) % prompts.length);
  const first = (state) => order.find((place) => prompts[place].state === state);
  return first("new") ?? first("doubtful") ?? -1;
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
  byId("status").textContent = "Recording";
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
    byId("status").textContent = "This take is not saved yet.";
    setState("unsaved");
    byId("save-again").focus();
    throw error;
  }
  unsaved = null;
  lastTake = reply.saved;
  showTakes(reply);
  const take = takes.find(({ number }) => number === lastTake);
  const remark = !take.in_use ? " The earlier one stays in use." : take.warnings.length ? "" : " No faults found.";
  byId("status").textContent = `Take ${lastTake} saved.${remark}`;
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
  byId("status").textContent = `Take ${number} is in use.`;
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
  else byId("status").textContent = "Every prompt is recorded, with no warnings.";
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
  // Carry on after the last prompt recorded, not at one that the speaker chose to skip.
  await goTo(Math.max(0, nextToDo(prompts.findLastIndex((prompt) => prompt.state !== "new"))));
  byId("record").focus();
})();
