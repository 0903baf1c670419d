// What every page needs: elements, requests to the studio, and a place for faults.

export const byId = (id) => document.getElementById(id);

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
      byId("fault").textContent = error.message;
    }
  };
}

export function onPress(button, action) {
  const handler = reporting(action);
  button.addEventListener("click", () => button.getAttribute("aria-disabled") !== "true" && handler());
  return button;
}

export function onSubmit(form, action) {
  const handler = reporting(action);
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
    throw new Error("The studio does not answer. Start `voicebuild studio` again, and keep this page open.");
  });
  if (response.ok) return response;
  const reply = await response.json().catch(() => ({}));
  throw new Error(reply.error ?? `The studio failed with status ${response.status}.`);
}

export const requestJson = async (address, body) => (await request(address, body)).json();
