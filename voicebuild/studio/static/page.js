// What every page needs: messages, elements, requests to the studio, and a place for faults.

import MESSAGES from "/messages.js";

export const byId = (id) => document.getElementById(id);

/** A message of the catalogue, in the page's language. */
export const t = (key, values = {}) => MESSAGES[key].replace(/\{(\w+)\}/g, (_, name) => values[name]);

/** An error whose message is already in the page's language, unlike the browser's own. */
export class Fault extends Error {}

/** Children that are strings become text, never markup. */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

// A button that is truly disabled drops the keyboard focus, and a screen reader's place with it.
export const setEnabled = (button, enabled) => button.setAttribute("aria-disabled", String(!enabled));

/** Wraps an event handler so that whatever goes wrong in it is shown and announced. */
export function reporting(action) {
  return async (...values) => {
    byId("fault").textContent = "";
    try {
      await action(...values);
    } catch (error) {
      byId("fault").textContent = error instanceof Fault ? error.message : t("fault.unexpected", { detail: error });
    }
  };
}

export function onPress(button, action) {
  const handler = reporting(action);
  button.addEventListener("click", () => button.getAttribute("aria-disabled") !== "true" && handler());
  return button;
}

export function onSubmit(form, action) {
  // The browser's own reminder would be in the browser's language.
  form.noValidate = true;
  const handler = reporting(() => {
    const unfilled = form.querySelector(":is(input, textarea):invalid");
    if (!unfilled) return action();
    unfilled.focus();
    throw new Fault(t("fault.required"));
  });
  let busy = false;
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (busy) return;
    busy = true;
    await handler();
    busy = false;
  });
}

/** A GET, or with a body a POST: of bytes if it is a typed array, else of JSON. */
export async function request(address, body) {
  const binary = ArrayBuffer.isView(body);
  const post = {
    method: "POST",
    headers: { "Content-Type": binary ? "application/octet-stream" : "application/json" },
    body: binary ? body : JSON.stringify(body),
  };
  const response = await fetch(address, body === undefined ? {} : post).catch(() => {
    throw new Fault(t("fault.no_answer"));
  });
  if (response.ok) return response;
  const reply = await response.json().catch(() => ({}));
  throw new Fault(reply.error ?? t("fault.unexpected", { detail: response.status }));
}

export const requestJson = async (address, body) => (await request(address, body)).json();
