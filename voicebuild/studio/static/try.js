// The Try page: read a text, hear it, and correct its words.

import { byId, element, onPress, onSubmit, request, requestJson, setEnabled, t } from "./page.js";
import { play } from "./player.js";
import { letterColumns, naming, syllables, wordButton } from "./words.js";

let read = null; // the text and voice that `words` came from
let words = []; // as the lexicon has them
let chosen = -1;
const edits = new Map(); // unsaved changes, by the word's place

const wordAt = (place) => edits.get(place) ?? words[place];
const voice = () => byId("voice").value;
const wordButtonAt = (place) => byId("words").querySelectorAll("button")[place];

function remarkOn(place) {
  if (edits.has(place)) return t("try.changed");
  if (words[place].unlike_voice) return t("try.unlike_voice");
  return words[place].guessed ? t("try.guessed") : "";
}

function drawWords() {
  const items = words.map((_, place) => {
    const button = wordButton(wordAt(place), remarkOn(place), () => choose(place));
    button.setAttribute("aria-current", String(place === chosen));
    return element("li", {}, button);
  });
  byId("words").replaceChildren(...items);
  byId("reading").hidden = words.length === 0;
  byId("editor").hidden = chosen < 0;
  if (chosen < 0) return;
  const word = wordAt(chosen);
  byId("editor-title").replaceChildren(...naming("try.change", word.text));
  byId("sounds").replaceChildren(syllables(word));
  byId("letters").replaceChildren(...letterColumns(word, flip));
  byId("no-letters").hidden = word.letters.length > 0;
  setEnabled(byId("save"), word.letters.length > 0);
}

function choose(place) {
  chosen = place;
  byId("saved").replaceChildren();
  drawWords();
  byId("editor-title").focus();
}

async function flip(marked, id) {
  const place = chosen;
  const word = await requestJson("/api/try/word", { marked, voice: read.voice });
  const unchanged = JSON.stringify(word.syllables) === JSON.stringify(words[place].syllables);
  if (unchanged) edits.delete(place);
  else edits.set(place, word);
  byId("saved").replaceChildren();
  drawWords();
  (byId(id) ?? byId("editor-title")).focus();
}

async function readText() {
  const wanted = { text: byId("text").value, voice: voice() };
  const reply = await requestJson("/api/try/words", wanted);
  // Changes outlive a switch of voice, so that one correction can be heard in each.
  if (wanted.text !== read?.text || reply.words.length !== words.length) {
    edits.clear();
    chosen = -1;
  }
  [read, words] = [wanted, reply.words];
  byId("warnings").replaceChildren(...reply.warnings.map((text) => element("p", { class: "warning" }, text)));
  drawWords();
}

async function speak(text, changes) {
  await play(await request("/api/try/speech", { text, changes, voice: voice(), engine: byId("engine").value }));
}

async function showWords() {
  byId("status").textContent = "";
  await readText();
  byId("status").textContent = t(words.length === 1 ? "try.shown_one" : "try.shown", { count: words.length });
}

onSubmit(byId("form"), async () => {
  if (!voice()) return showWords();
  await readText();
  await speak(read.text, Object.fromEntries([...edits].map(([place, word]) => [place, word.marked])));
});
function offerEngines() {
  const own = byId("voice").selectedOptions[0]?.dataset.engines.split(" ") ?? [];
  for (const option of byId("engine").options) option.disabled = !own.includes(option.value);
  if (!own.includes(byId("engine").value)) byId("engine").value = own[0] ?? "";
}

offerEngines();
byId("voice").addEventListener("change", offerEngines);
onPress(byId("show"), showWords);
onPress(byId("hear"), () => speak(wordAt(chosen).text, { 0: wordAt(chosen).marked }));
onPress(byId("back"), () => wordButtonAt(chosen).focus());
onPress(byId("save"), async () => {
  const place = chosen;
  const { text, marked } = wordAt(place);
  const reply = await requestJson("/api/try/lexicon", { marked, voice: read.voice });
  const edit = edits.get(place);
  edits.delete(place);
  words = (await requestJson("/api/try/words", read)).words;
  // Marks typed in the text outrank the lexicon, so there the change stays a change.
  if (edit && JSON.stringify(edit.syllables) !== JSON.stringify(words[place].syllables)) edits.set(place, edit);
  drawWords();
  const steps = reply.steps.flatMap(({ purpose, command }) => [
    element("p", {}, purpose),
    element("pre", {}, element("code", {}, command)),
  ]);
  byId("saved").replaceChildren(
    element("p", {}, ...naming("try.saved", text, reply), " ", element("a", { href: "/build" }, t("page.go_build"))),
    element("details", {}, element("summary", {}, t("page.terminal")), ...steps),
  );
});

byId("text").addEventListener("keydown", (event) => {
  // An input method uses Enter to finish a letter.
  if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  byId("form").requestSubmit();
});
