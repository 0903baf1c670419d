// The question that each kind of listening test asks. Every one has an input named "answer".

import { element } from "./page.js";

const OPINIONS = [
  [5, "Completely natural"],
  [4, "Mostly natural"],
  [3, "As natural as unnatural"],
  [2, "Mostly unnatural"],
  [1, "Completely unnatural"],
];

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
      "How natural does it sound?",
      OPINIONS.map(([score, words]) => choice(score, element("b", {}, `${score}`), words)),
    ),
  ],
  words: (trial) => [
    element("label", { for: "heard" }, "Which word did you hear?"),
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
    element("p", { id: "heard-help", class: "quiet" }, "In fidel or I-X. Leave it empty if you could not tell."),
  ],
  pairs: (trial) => [
    group(
      "Which word did you hear?",
      trial.choices.map(({ text, meaning }, place) =>
        choice(text, element("b", { lang: "am" }, text), `${meaning} (${place ? "long" : "short"} consonant)`),
      ),
    ),
  ],
};
