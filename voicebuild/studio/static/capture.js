// Runs on the audio thread, and hands the microphone's samples over untouched.

class Capture extends AudioWorkletProcessor {
  process([channels]) {
    if (channels.length) this.port.postMessage(channels.map((samples) => samples.slice()));
    return true;
  }
}

registerProcessor("capture", Capture);
