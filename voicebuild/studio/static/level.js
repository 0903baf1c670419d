// The level meter: it jumps to a peak and falls back slowly enough to be read.

import { t } from "./page.js";

const FALL_DB_PER_SECOND = 30;
const REDRAW_MS = 50;

export const decibels = (peak) => 20 * Math.log10(Math.max(peak, 1e-5));

export function peakOf(channels) {
  let peak = 0;
  for (const samples of channels) for (const sample of samples) peak = Math.max(peak, Math.abs(sample));
  return peak;
}

/** Returns the function that takes each new peak. */
export function driveMeter(meter) {
  let highest = 0;
  setInterval(() => {
    meter.value = Math.max(decibels(highest), meter.value - (FALL_DB_PER_SECOND * REDRAW_MS) / 1000);
    meter.classList.toggle("too-loud", meter.value > meter.high);
    highest = 0;
  }, REDRAW_MS);
  return (peak) => (highest = Math.max(highest, peak));
}

/** What the meter shows, in words, for those who cannot see it. */
export function describeLevel(peak, meter) {
  const level = decibels(peak);
  const key = level > meter.high ? "level.loud" : level < meter.low ? "level.quiet" : "level.good";
  return t(key, { db: Math.round(-level) });
}
