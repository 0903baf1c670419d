// The Build page. The build belongs to the studio, so it carries on when the page is left or reloaded.

import { byId, element, onPress, reporting, request, requestJson, setEnabled, t } from "./page.js";
import { play, silence } from "./player.js";

const POLL_MS = 700;
let following = false;
let packing = false;

function show({ state, message, share, seconds_left: seconds, voice }) {
  const running = state === "running";
  for (const id of ["start", "draft"]) setEnabled(byId(id), !running);
  setEnabled(byId("cancel"), running);
  // A screen reader announces each stage once, and not every step of the bar.
  if (byId("status").textContent !== message) byId("status").textContent = message;
  byId("status").className = state === "failed" ? "fault" : "";
  byId("running").hidden = !running;
  byId("progress").value = share;
  const percent = Math.round(100 * share);
  byId("share").textContent = seconds ? t("build.share_and_time", { percent, seconds }) : t("build.share", { percent });
  byId("voice").hidden = !voice;
  if (!voice) return;
  byId("voice-title").textContent = t("voice.title", voice);
  byId("summary").textContent = t("voice.summary", { count: voice.recordings, minutes: voice.minutes });
  byId("stand-in").hidden = !voice.stand_in;
  byId("left-out").textContent = t("voice.left_out", { count: voice.left_out });
  byId("left-out").hidden = !voice.left_out;
  byId("compact").hidden = !voice.compact;
}

async function follow(status) {
  show(status);
  if (following || status.state !== "running") return;
  following = true;
  try {
    while (status.state === "running") {
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
      show((status = await requestJson("/api/build")));
    }
  } catch (error) {
    show({ state: "idle", message: "", share: 0 });
    throw error;
  } finally {
    following = false;
  }
  if (document.activeElement === byId("cancel")) byId(status.state === "done" ? "hear" : "start").focus();
}

async function start(draft) {
  silence();
  byId("packing").textContent = "";
  const status = await requestJson("/api/build", { draft });
  byId("cancel").focus();
  await follow(status);
}

/** Fetched first, so that the wait and any fault are told on the page. */
async function download(link) {
  if (packing) return;
  packing = true;
  byId("packing").textContent = t("voice.packing");
  try {
    const response = await request(link.href);
    const file = response.headers.get("Content-Disposition").split('"')[1];
    element("a", { href: URL.createObjectURL(await response.blob()), download: file }).click();
    byId("packing").textContent = t("voice.downloaded", { file });
  } catch (error) {
    byId("packing").textContent = "";
    throw error;
  } finally {
    packing = false;
  }
}

onPress(byId("start"), () => start(false));
onPress(byId("draft"), () => start(true));
onPress(byId("cancel"), async () => show(await requestJson("/api/build/cancel", {})));
onPress(byId("hear"), async () => play(await request("/api/build/sample.wav")));
for (const link of document.querySelectorAll("a[download]")) {
  link.addEventListener("click", (event) => {
    event.preventDefault();
    reporting(download)(link);
  });
}

reporting(async () => follow(await requestJson("/api/build")))();
