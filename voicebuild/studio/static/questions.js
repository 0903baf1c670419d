// The question that each kind of listening test asks. Every one has an input named "answer".

import { element, t } from "./page.js";

const choice = (value, heading, ...description) =>
  element(
    "label",
    { class: "choice" },
    element("input", { type: "radio", name: "answer", value, required: "" }),
    element("span", {}, heading, " ", ...description),
  );

const group = (question, choices) => element("fieldset", {}, element("legend", {}, question), ...choices);

export const QUESTIONS = {
  opinion: () => [
    group(
      t("listen.how_natural"),
      [5, 4, 3, 2, 1].map((score) => choice(score, element("b", {}, `${score}`), t(`opinion.${score}`))),
    ),
  ],
  words: (trial) => [
    element("label", { for: "heard" }, t("listen.which_word")),
    element("input", {
      id: "heard",
      name: "answer",
      type: "text",
      lang: "am",
      maxlength: trial.longest_answer,
      autocomplete: "off",
      spellcheck: "false",
      "aria-describedby": "heard-help",
    }),
    element("p", { id: "heard-help", class: "quiet" }, t("listen.word_help")),
  ],
  pairs: (trial) => [
    group(
      t("listen.which_word"),
      trial.choices.map(({ text, meaning }, place) =>
        choice(text, element("b", { lang: "am" }, text), t(place ? "record.long" : "record.short", { meaning })),
      ),
    ),
  ],
};
