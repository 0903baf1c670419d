// Turns the microphone's stream into takes, and keeps the meter and the list of devices current.

import { decibels, describeLevel, driveMeter, peakOf } from "./level.js";
import { listMicrophones, loudestChannel, openMicrophone } from "./microphone.js";
import { byId, t } from "./page.js";

const KEY_NOISE_MS = 150;
const LEVEL_CHECK_MS = 4000;
const CLIPPING_DB = -0.1;

const wait = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

export class Recorder {
  #microphone = null;
  #blocks = null;
  #frames = 0;
  #peak = 0;
  #showPeak = driveMeter(byId("level"));

  /** `onCutShort` is called with the reason when a take cannot go on. */
  constructor({ longestSeconds, onClipping, onCutShort }) {
    Object.assign(this, { longestSeconds, onClipping, onCutShort });
  }

  async start() {
    await this.#open();
    await wait(KEY_NOISE_MS);
    this.#blocks = [];
    this.#frames = this.#peak = 0;
  }

  stop() {
    const samples = loudestChannel(this.#blocks).subarray(0, this.longestSeconds * this.rate);
    this.#blocks = null;
    byId("clock").textContent = "";
    return { samples, rate: this.rate };
  }

  async checkLevel() {
    await this.#open();
    byId("format").textContent = t("level.read");
    this.#peak = 0;
    await wait(LEVEL_CHECK_MS);
    byId("format").textContent = describeLevel(this.#peak, byId("level"));
  }

  close() {
    this.#microphone?.close();
    this.#microphone = null;
  }

  async #open() {
    if (this.#microphone) return;
    const chosen = byId("device").value;
    this.#microphone = await openMicrophone(chosen, {
      onBlock: (block) => this.#receive(block),
      onLost: () => {
        this.close();
        if (this.#blocks) this.onCutShort(t("microphone.disconnected"));
      },
    });
    this.rate = this.#microphone.rate;
    const format = this.#microphone.processed ? "microphone.processed" : "microphone.raw";
    byId("format").textContent = t(format, { khz: this.rate / 1000 });
    const options = (await listMicrophones()).map((device) => new Option(device.label, device.deviceId));
    byId("device").replaceChildren(byId("device").options[0], ...options);
    byId("device").value = chosen;
  }

  #receive(block) {
    const peak = peakOf(block);
    const firstClip = decibels(peak) >= CLIPPING_DB && decibels(this.#peak) < CLIPPING_DB;
    this.#peak = Math.max(this.#peak, peak);
    this.#showPeak(peak);
    if (!this.#blocks) return;
    this.#blocks.push(block);
    this.#frames += block[0].length;
    const seconds = this.#frames / this.rate;
    const clock = t("record.seconds", { seconds: Math.floor(seconds) });
    if (byId("clock").textContent !== clock) byId("clock").textContent = clock;
    if (firstClip) this.onClipping();
    if (seconds >= this.longestSeconds) this.onCutShort(t("microphone.longest", { seconds: this.longestSeconds }));
  }
}
