"""Writes recordings as phones and browsers do."""

import av
import numpy as np
import soxr

# The suffix, with its container, codec, rate and container options.
PHONE_FORMATS = {
    "m4a": ("ipod", "aac", 44100, {}),
    "fast.m4a": ("ipod", "aac", 48000, {"movflags": "faststart"}),
    "safari.mp4": ("mp4", "aac", 48000, {"movflags": "empty_moov", "frag_duration": "500000"}),
    "aac": ("adts", "aac", 32000, {}),
    "webm": ("webm", "libopus", 48000, {}),
    "chrome.webm": ("webm", "libopus", 48000, {"live": "1"}),
    "3gp": ("3gp", "aac", 16000, {}),
    "wma": ("asf", "wmav2", 44100, {}),
}


def save_from_phone(path, samples, rate):
    container, codec, new_rate, options = PHONE_FORMATS[path.name.partition(".")[2]]
    path.parent.mkdir(parents=True, exist_ok=True)
    samples = soxr.resample(np.asarray(samples, np.float32), rate, new_rate)
    with av.open(str(path), "w", format=container, options=options) as file:
        track = file.add_stream(codec, rate=new_rate, layout="mono")
        track.bit_rate = 64000
        frame = av.AudioFrame.from_ndarray(samples[None], format="flt", layout="mono")
        frame.rate, frame.pts = new_rate, 0
        file.mux(track.encode(frame))
        file.mux(track.encode(None))
    return path
