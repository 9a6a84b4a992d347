// The buttons and inputs in the engine's HTML. Each carries its edit in `data-edit`, and an input adds its value.
import { recentWork } from "./storage.js";

const INPUTS = ":is(input, select, textarea)[data-edit]";
const COPIED_MS = 1500;

const typedIn = new Set(); // inputs whose text has not been sent yet
const awaited = new WeakMap(); // for each input, the last edit that it sent

function editOf(input) {
  const value = input.type === "checkbox" ? input.checked : input.type === "range" ? Number(input.value) : input.value;
  return { ...JSON.parse(input.dataset.edit), value };
}

// An input shows the frame's value, unless the user is ahead of the frame. So a refused value is put back.
export function showValues(stage) {
  for (const input of stage.app.querySelectorAll(INPUTS)) {
    if (typedIn.has(input) || stage.queue.pending.includes(awaited.get(input))) continue;
    if (input.type === "checkbox") input.checked = input.defaultChecked;
    else if (input.options) input.selectedIndex = [...input.options].findIndex((option) => option.defaultSelected);
    else if (input.value !== input.defaultValue) input.value = input.defaultValue;
  }
}

export function listenToControls(stage) {
  const { app } = stage;
  const sendValue = (input) => {
    typedIn.delete(input);
    if (input.type === "range") stage.previews.finish(true);
    awaited.set(input, stage.send(editOf(input)));
  };

  app.addEventListener("input", ({ target }) => {
    if (!target.matches(INPUTS)) return;
    typedIn.add(target);
    if (target.type === "range") stage.previews.ask(editOf(target));
  });
  app.addEventListener("change", ({ target }) => target.matches(INPUTS) && sendValue(target));
  app.addEventListener("focusout", ({ target }) => typedIn.has(target) && sendValue(target));
  // A slider that is let go where it started reports no change.
  addEventListener("pointerup", ({ target }) => setTimeout(() => target.type === "range" && typedIn.has(target) && sendValue(target)));
  app.addEventListener("submit", (event) => event.preventDefault());
  app.addEventListener("keydown", (event) => {
    if (event.target.matches("[data-steps]") && stepNumber(event)) sendValue(event.target);
  });

  app.addEventListener("click", ({ target }) => {
    const button = target.closest("button[data-edit], [data-copy]");
    if (button?.dataset.edit) {
      for (const input of typedIn) sendValue(input); // a touch screen leaves the focus in the box
      const edit = JSON.parse(button.dataset.edit);
      if (edit.op === "sign") edit.homework = recentWork().filter((entry) => entry.kind === "homework").map((entry) => entry.scene);
      stage.send(edit);
    } else if (button) {
      copy(button);
    }
  });

  // A menu closes when something is chosen in it, at a click elsewhere, and with Escape.
  const closeMenus = (except) => {
    for (const menu of app.querySelectorAll(".sl-menu[open]")) {
      if (menu === except) continue;
      menu.open = false;
      if (menu.contains(document.activeElement)) menu.firstElementChild.focus();
    }
  };
  addEventListener("pointerdown", ({ target }) => closeMenus(target.closest?.(".sl-menu")), true);
  addEventListener("click", ({ target }) => closeMenus(target.closest?.("button") ? null : target.closest?.(".sl-menu")));
  addEventListener("keydown", ({ key }) => key === "Escape" && closeMenus(null));
}

// The up and down arrows change the number in a box, and leave its unit.
function stepNumber(event) {
  const direction = { ArrowUp: 1, ArrowDown: -1 }[event.key];
  const parts = direction && event.target.value.match(/^(-?[\d.]+)([^\d]*)$/);
  if (!parts) return false;
  event.preventDefault();
  const step = Number(event.target.dataset.steps);
  event.target.value = `${Number((Number(parts[1]) + direction * step).toPrecision(12))}${parts[2]}`;
  return true;
}

// Copying the selection also works on plain http://, where browsers offer no `navigator.clipboard`.
function copy(button) {
  getSelection().selectAllChildren(button.previousElementSibling);
  button.textContent = document.execCommand("copy") ? "Copied" : "Press Ctrl+C";
  setTimeout(() => (button.textContent = "Copy"), COPIED_MS);
}
