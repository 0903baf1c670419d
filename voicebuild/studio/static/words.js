// How the Try page draws a word, and its letters with their switches.

import { element, onPress, t } from "./page.js";

const fidel = (text) => element("span", { lang: "am" }, text);

/** A message about a word, which a screen reader says in Amharic whatever the page's language. */
export function naming(key, word, values = {}) {
  const [before, after] = t(key, { ...values, word: "\0" }).split("\0");
  return [before, fidel(word), after];
}

export function syllables(word) {
  const parts = word.syllables.flatMap(({ sounds, stressed }, place) => [
    place ? "-" : "",
    element("span", stressed ? { class: "stressed" } : {}, sounds),
  ]);
  const stress = word.syllables.findIndex(({ stressed }) => stressed) + 1;
  const spoken = element("span", { class: "unseen" }, stress ? t("try.stress", { number: stress }) : "");
  return element("span", { class: "phones" }, ...parts, spoken);
}

export function wordButton(word, remark, onChoose) {
  const button = element("button", {}, fidel(word.shown), syllables(word), element("small", {}, remark));
  return onPress(button, onChoose);
}

/** `onFlip` gets the new marked word, and the id of the switch that was pressed. */
export function letterColumns(word, onFlip) {
  return word.letters.map((letter, place) => {
    const switches = ["long", "ix"]
      .filter((kind) => letter[kind])
      .map((kind) => {
        const id = `${kind}-${place}`;
        const label = t(`try.${kind}_label`, { letter: letter.letter, number: place + 1 });
        const attributes = { id, class: kind, "aria-pressed": letter[kind].on, "aria-label": label };
        return onPress(element("button", attributes, t(`try.${kind}`)), () => onFlip(letter[kind].flipped, id));
      });
    return element("div", { class: "letter" }, fidel(letter.letter), ...switches);
  });
}
