// The Listen page. It is never told which system made a sound.

import { byId, onPress, onSubmit, reporting, request, requestJson, t } from "./page.js";
import { play, silence, whenPlayedThrough } from "./player.js";
import { QUESTIONS } from "./questions.js";

let trial = null;
let heard = false;

function show(next) {
  silence();
  [trial, heard] = [next, false];
  // In the address, so that a reload carries on.
  history.replaceState(null, "", next.finished ? "/listen" : `#${next.sitting}`);
  byId("start").hidden = true;
  byId("trial").hidden = next.finished;
  byId("finished").hidden = !next.finished;
  // The results would show which system the last answer went to.
  document.querySelector('nav a[href="/results"]').hidden = !next.finished;
  if (next.finished) return byId("thanks").focus();
  byId("position").textContent = t("listen.position", next);
  Object.assign(byId("progress"), { max: next.count, value: next.number - 1 });
  byId("question").replaceChildren(...QUESTIONS[next.test](next));
  byId("advice").textContent = "";
  // Nothing plays unasked: a screen reader would talk over it.
  byId("play").focus();
}

whenPlayedThrough(() => {
  heard = true;
  byId("advice").textContent = "";
});

onPress(byId("play"), async () => play(await request(`/api/listen/${trial.sitting}/${trial.number}.wav`)));

onSubmit(byId("start"), async () => {
  byId("preparing").textContent = t("listen.preparing");
  const choice = { listener: byId("listener").value, test: byId("start").elements.test.value };
  show(await requestJson("/api/listen", choice).finally(() => (byId("preparing").textContent = "")));
});

onSubmit(byId("trial"), async () => {
  if (!heard) {
    byId("advice").textContent = t("listen.play_first");
    return;
  }
  const answer = byId("trial").elements.answer.value;
  show(await requestJson(`/api/listen/${trial.sitting}`, { number: trial.number, answer }));
});

if (location.hash.startsWith("#sitting-")) {
  reporting(async () => show(await requestJson(`/api/listen/${encodeURIComponent(location.hash.slice(1))}`)))();
}
