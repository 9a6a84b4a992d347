// The canvas's own buttons, and the keys that work anywhere on the page.
import { editsFromAddress } from "./edit_queue.js";
import { preference } from "./storage.js";

const SLOT_MS = 900;
const DIALOGS = "dialog[open], [role=dialog]";
const TYPING = "input:not([type=range], [type=checkbox]), textarea, select, canvas, [contenteditable=true]";

export function listenToCommands(stage) {
  const { player, app } = stage;
  const canvas = stage.main.element;
  const find = stage.part(".sl-find");
  const onSelection = (op, edit) => () =>
    stage.selection.length && stage.tools.allows(edit, stage.selection) && stage.send({ op, links: stage.selection });
  const turn = (way) => app.querySelector(`[data-turn=${way}]`)?.click();
  const actions = {
    ...Object.fromEntries(["draw", "pan", "lasso"].map((tool) => [tool, () => stage.tools.toggle(tool)])),
    ...Object.fromEntries(["undo", "redo", "clear"].map((op) => [op, () => stage.send({ op })])),
    fit: () => stage.send({ op: "fit", page: stage.main.page }),
    reverse: onSelection("reverse", "move"),
    delete: onSelection("delete", "delete"),
    snap: () => stage.send({ op: "view", to: { snap: !stage.data.snap } }),
    watch: () => stage.send({ op: "view", to: { step: 0, slot: null, selection: [] } }),
    close: () => stage.send({ op: "view", to: player.state?.option === "round" ? { page: "plane", round: null } : { step: null } }),
    play: () => player.toggle(),
    back: () => player.seek(player.step - 1),
    forward: () => player.seek(player.step + 1),
    all: () => stage.select([...stage.links(stage.main).keys()]),
    // A presenter's clicker goes through the player's steps, and then on through the lesson.
    onward: () => (player.state && player.step < player.state.steps - 1 ? actions.forward() : turn("onward")),
    backward: () => (player.state && player.step > 0 ? actions.back() : turn("back")),
    find: () => Object.assign(find, { hidden: false }).focus(),
    nextSlot: () => stage.send({ op: "step_slot", to: "next" }),
    previousSlot: () => stage.send({ op: "step_slot", to: "previous" }),
    drawer: () => app.classList.toggle("sl-drawer-open"),
    hideIntroduction: () => {
      preference.set("introduced", true);
      app.classList.add("sl-introduced");
    },
    escape: () => {
      cycle(false);
      const dragging = stage.gestures.filter((gestures) => gestures.drag);
      for (const gestures of dragging) gestures.cancel(null);
      if (!dragging.length) stage.select([]);
    },
  };
  app.classList.toggle("sl-introduced", Boolean(preference.get("introduced")));

  // Play through the slots, until any other button is pressed.
  let cycling = null;
  const cycle = (on) => {
    clearInterval(cycling);
    cycling = on ? setInterval(() => stage.queue.idle && actions.nextSlot(), SLOT_MS) : null;
    app.classList.toggle("sl-cycling", on);
    if (on) actions.nextSlot();
  };

  app.addEventListener("click", ({ target }) => {
    const button = target.closest("button");
    if (!button || !stage.data) return;
    cycle("cycle" in button.dataset && !cycling);
    const { action } = button.dataset;
    if (action) actions[action]();
    // These buttons disappear once pressed, so the canvas takes the focus and with it the player's keys.
    if (["watch", "close", "delete", "hideIntroduction"].includes(action)) canvas.focus();
  });

  find.addEventListener("keydown", ({ key }) => {
    if (key === "Enter" && find.value.trim()) stage.send({ op: "find", text: find.value });
    if (key !== "Enter" && key !== "Escape") return;
    find.value = "";
    canvas.focus();
  });
  find.addEventListener("keypress", (event) => event.key === "Enter" && event.preventDefault());

  stage.part(".sl-selected").addEventListener("change", ({ target }) => {
    if (!target.name) return; // the power slider carries an edit of its own
    stage.send({ op: "value", column: target.name, value: target.value });
    target.defaultValue = target.value; // nothing is half typed now, so the next frame may put a refused value back
  });

  // Return the name of the action that a key stands for where it was pressed, if any.
  const actionOf = ({ key, target, ctrlKey, metaKey, shiftKey, altKey }) => {
    if (!stage.data || altKey || document.querySelector(DIALOGS) || app.querySelector(".sl-menu[open]")) return null;
    const clicker = !ctrlKey && { PageDown: "onward", PageUp: "backward" }[key];
    if (clicker && (player.state || app.querySelector("[data-turn]"))) return clicker;
    const letter = key.toLowerCase();
    const history = (ctrlKey || metaKey) && { z: shiftKey ? "redo" : "undo", y: "redo" }[letter];
    if (target.closest?.(TYPING)) return target.closest("select, canvas") && history; // the table is drawn on a canvas
    if (ctrlKey || metaKey) return history || { a: "all" }[letter];
    const keys = { f: "fit", escape: "escape", "/": "find", "]": "nextSlot", "[": "previousSlot" };
    const onControl = target.closest?.("button, summary, input");
    if (!onControl) Object.assign(keys, { delete: "delete", backspace: "delete", r: "reverse" });
    if (player.state && !onControl) keys[" "] = "play";
    if (player.state && !target.matches?.("[data-edit][type=range]")) Object.assign(keys, { arrowleft: "back", arrowright: "forward" });
    return keys[letter];
  };
  document.addEventListener(
    "keydown",
    (event) => {
      const action = actionOf(event);
      if (!action) return;
      event.preventDefault();
      event.stopPropagation();
      actions[action]();
    },
    true,
  );

  addEventListener("hashchange", () => editsFromAddress().forEach((edit) => stage.send(edit)));
}
