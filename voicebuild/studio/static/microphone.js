// The microphone, with the browser's processing off. MediaRecorder is no use here: it compresses.

import { Fault, t } from "./page.js";

const PROCESSING = ["echoCancellation", "noiseSuppression", "autoGainControl", "voiceIsolation"];
const HIGHEST_RATE = 96000;
const WAITING_BUFFERS = 3000; // half a minute, should the page be held up
const REFUSALS = {
  NotAllowedError: "microphone.refused",
  NotFoundError: "microphone.missing",
  OverconstrainedError: "microphone.gone",
};

export async function listMicrophones() {
  const devices = await navigator.mediaDevices.enumerateDevices();
  return devices.filter((device) => device.kind === "audioinput" && device.deviceId !== "default");
}

/** `onBlock` gets an array of samples per channel, a few milliseconds at a time. */
export async function openMicrophone(deviceId, { onBlock, onLost }) {
  const audio = Object.fromEntries(PROCESSING.map((name) => [name, false]));
  if (deviceId) audio.deviceId = { exact: deviceId };
  const stream = await navigator.mediaDevices.getUserMedia({ audio }).catch((error) => {
    throw new Fault(t(REFUSALS[error.name] ?? "microphone.busy"));
  });
  const [track] = stream.getAudioTracks();
  const settings = track.getSettings();
  const direct = "MediaStreamTrackProcessor" in window && settings.sampleRate <= HIGHEST_RATE;
  const source = await (direct ? readDirectly(track, onBlock) : readThroughWorklet(stream, settings, onBlock));
  track.addEventListener("ended", onLost);
  return {
    rate: source.rate,
    processed: PROCESSING.some((name) => settings[name]),
    close() {
      track.stop();
      return source.close();
    },
  };
}

/** The device's own buffers. A worklet runs by the loudspeakers' clock, and a busy machine leaves gaps in it. */
async function readDirectly(track, onBlock) {
  const reader = new MediaStreamTrackProcessor({ track, maxBufferSize: WAITING_BUFFERS }).readable.getReader();
  let { value: buffer } = await reader.read();
  if (!buffer) throw new Fault(t("microphone.busy"));
  const rate = buffer.sampleRate;
  let open = true;
  (async () => {
    buffer.close();
    while ((buffer = (await reader.read()).value)) {
      const channels = Array.from({ length: buffer.numberOfChannels }, (_, planeIndex) => {
        const samples = new Float32Array(buffer.numberOfFrames);
        buffer.copyTo(samples, { planeIndex, format: "f32-planar" });
        return samples;
      });
      buffer.close();
      if (open) onBlock(channels);
    }
  })();
  return {
    rate,
    close() {
      open = false;
      return reader.cancel();
    },
  };
}

async function readThroughWorklet(stream, settings, onBlock) {
  // At the device's own rate, nothing is resampled.
  const context = new AudioContext({
    sampleRate: settings.sampleRate && Math.min(settings.sampleRate, HIGHEST_RATE),
    latencyHint: "playback",
  });
  await context.audioWorklet.addModule("/static/capture.js");
  const capture = new AudioWorkletNode(context, "capture", { numberOfOutputs: 0 });
  capture.port.onmessage = (event) => onBlock(event.data);
  context.createMediaStreamSource(stream).connect(capture);
  await context.resume();
  return {
    rate: context.sampleRate,
    close() {
      capture.port.onmessage = null;
      return context.close();
    },
  };
}

/** One channel of the blocks. Mixing in the dead side of a stereo input would hide clipping. */
export function loudestChannel(blocks) {
  let best = new Float32Array();
  let bestEnergy = -1;
  const length = blocks.reduce((sum, block) => sum + block[0].length, 0);
  for (let channel = 0; channel < (blocks[0]?.length ?? 0); channel++) {
    const samples = new Float32Array(length);
    let offset = 0;
    for (const block of blocks) {
      samples.set(block[channel] ?? block[0], offset);
      offset += block[0].length;
    }
    const energy = samples.reduce((sum, sample) => sum + sample * sample, 0);
    if (energy > bestEnergy) [best, bestEnergy] = [samples, energy];
  }
  return best;
}
