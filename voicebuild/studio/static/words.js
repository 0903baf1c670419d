// How the Try page draws a word, and its letters with their switches.

import { element, onPress } from "./page.js";

const SWITCHES = { long: (letter) => `long ${letter}`, ix: (letter) => `ix after ${letter}` };

export const fidel = (text) => element("span", { lang: "am" }, text);

export function syllables(word) {
  const parts = word.syllables.flatMap(({ sounds, stressed }, place) => [
    place ? "-" : "",
    element("span", stressed ? { class: "stressed" } : {}, sounds),
  ]);
  const stress = word.syllables.findIndex(({ stressed }) => stressed) + 1;
  const spoken = element("span", { class: "unseen" }, stress ? `, stress on syllable ${stress}` : "");
  return element("span", { class: "phones" }, ...parts, spoken);
}

export function wordButton(word, remark, onChoose) {
  const button = element("button", {}, fidel(word.shown), syllables(word), element("small", {}, remark));
  return onPress(button, onChoose);
}

/** `onFlip` gets the new marked word, and the id of the switch that was pressed. */
export function letterColumns(word, onFlip) {
  return word.letters.map((letter, place) => {
    const switches = Object.entries(SWITCHES)
      .filter(([kind]) => letter[kind])
      .map(([kind, label]) => {
        const id = `${kind}-${place}`;
        const state = { "aria-pressed": letter[kind].on, "aria-label": `${label(letter.letter)}, letter ${place + 1}` };
        return onPress(element("button", { id, class: kind, ...state }, kind), () => onFlip(letter[kind].flipped, id));
      });
    return element("div", { class: "letter" }, fidel(letter.letter), ...switches);
  });
}
