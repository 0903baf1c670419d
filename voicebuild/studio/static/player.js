// Plays one sound at a time.

import { Fault, t } from "./page.js";

const audio = new Audio();

export function silence() {
  audio.pause();
}

/** Resolves once the sound of a response has begun. */
export async function play(response) {
  const sound = await response.blob();
  URL.revokeObjectURL(audio.src);
  audio.src = URL.createObjectURL(sound);
  try {
    await audio.play();
  } catch (error) {
    if (error.name === "NotAllowedError") throw new Fault(t("fault.held_back"));
    // An abort only means that another sound took over.
    if (error.name !== "AbortError") throw error;
  }
}

export function whenPlayedThrough(action) {
  audio.addEventListener("ended", action);
}
