// Buttons, keys, dropped files and links: everything that is not a pointer gesture on a plot.
import { fromAddress } from "./edit_queue.js";

const SLOT_MS = 900;
const POPUPS = "[role=dialog], [role=menu], [role=listbox]";
const TYPING = "input:not([type=range], [type=checkbox], [type=radio]), textarea, select, canvas, [role=slider], [role=dialog], [role=menu], [role=listbox], [contenteditable=true]";

export function listen(stage) {
  const { player, root } = stage;
  const onSelection = (op, edit) => () =>
    stage.selection.length && stage.tools.allows(edit, stage.selection) && stage.send({ op, links: stage.selection });
  const turn = (way) => document.querySelector(`[data-turn=${way}]`)?.click();
  const actions = {
    ...Object.fromEntries(["draw", "pan", "lasso"].map((tool) => [tool, () => stage.tools.toggle(tool)])),
    ...Object.fromEntries(["undo", "redo", "clear"].map((op) => [op, () => stage.send({ op })])),
    fit: () => stage.send({ op: "fit", page: stage.main.page }),
    reverse: onSelection("reverse", "move"),
    delete: onSelection("delete", "delete"),
    snap: () => stage.send({ op: "view", to: { snap: !stage.data.snap } }),
    watch: () => stage.send({ op: "view", to: { step: 0, slot: null, selection: [] } }),
    close: () => stage.send({ op: "view", to: { step: null } }),
    play: () => player.toggle(),
    back: () => player.seek(player.step - 1),
    forward: () => player.seek(player.step + 1),
    all: () => stage.select([...stage.links(stage.main).keys()]),
    // A presenter's clicker goes through the player's steps, and then on through the lesson.
    onward: () => (player.state && player.step < player.state.steps - 1 ? actions.forward() : turn("onward")),
    backward: () => (player.state && player.step > 0 ? actions.back() : turn("back")),
    find: () => Object.assign(root.querySelector(".sl-find"), { hidden: false }).focus(),
    nextSlot: () => stage.send({ op: "step_slot", to: "next" }),
    previousSlot: () => stage.send({ op: "step_slot", to: "previous" }),
    escape: () => {
      cycle(false);
      const dragging = stage.gestures.filter((gestures) => gestures.drag);
      for (const gestures of dragging) gestures.cancel(null);
      if (!dragging.length) stage.select([]);
    },
  };

  // Play through the slots, until any other button is pressed.
  let cycling = null;
  const cycle = (on) => {
    clearInterval(cycling);
    cycling = on ? setInterval(() => stage.queue.idle && actions.nextSlot(), SLOT_MS) : null;
    document.documentElement.classList.toggle("sl-cycling", on);
    if (on) actions.nextSlot();
  };
  document.addEventListener("click", ({ target }) => {
    if (target.closest?.("button")) cycle(Boolean(target.closest("[data-cycle]")) && !cycling);
  });

  root.querySelector(".sl-find").addEventListener("keydown", ({ key, target }) => {
    if (key === "Enter" && target.value.trim()) stage.send({ op: "find", text: target.value });
    if (key !== "Enter" && key !== "Escape") return;
    target.value = "";
    target.blur();
  });

  // Buttons in Python's panels carry their edit, which joins the same queue as gestures.
  document.addEventListener("click", (event) => {
    const button = event.target.closest?.("[data-edit], .sl-stage [data-action]");
    if (!button || !stage.data) return;
    if (event.detail) button.blur();
    if (button.dataset.edit) stage.send(JSON.parse(button.dataset.edit));
    else actions[button.dataset.action]();
  });

  root.querySelector(".sl-selected").addEventListener("change", ({ target }) => {
    stage.send({ op: "value", column: target.name, value: target.value });
  });

  const perform = (event, action) => {
    event.preventDefault();
    event.stopPropagation();
    actions[action]();
  };
  const keydown = (event) => {
    const dialog = document.querySelector("[data-testid=stDialog]");
    if (dialog) {
      // A download takes the focus out of the dialog, which then misses its own keys.
      if (event.key === "Escape" && event.target === document.body) dialog.querySelector("[aria-label=Close]")?.click();
      return;
    }
    const clicker = !event.ctrlKey && { PageDown: "onward", PageUp: "backward" }[event.key];
    if (clicker && (player.state || document.querySelector("[data-turn]")) && !event.target.closest?.(POPUPS)) {
      return perform(event, clicker);
    }
    const undoInTable = event.target.matches?.("canvas, canvas *") && (event.ctrlKey || event.metaKey) && /^[zy]$/i.test(event.key);
    if (!stage.data || event.altKey || (event.target.closest?.(TYPING) && !undoInTable)) return;
    if (event.target.type === "range" && !root.contains(event.target)) return;
    const key = event.key.toLowerCase();
    const keys =
      event.ctrlKey || event.metaKey
        ? { z: event.shiftKey ? "redo" : "undo", y: "redo", a: "all" }
        : { delete: "delete", backspace: "delete", r: "reverse", f: "fit", escape: "escape", "/": "find", "]": "nextSlot", "[": "previousSlot" };
    if (player.state) Object.assign(keys, { arrowleft: "back", arrowright: "forward" });
    if (player.state && !event.target.closest?.("button, summary, input")) keys[" "] = "play";
    if (keys[key]) perform(event, keys[key]);
  };
  document.addEventListener("keydown", keydown, true);

  const forCanvas = (event) => event.dataTransfer?.types.includes("Files") && !event.target.closest?.("[role=dialog]");
  document.addEventListener("dragover", (event) => forCanvas(event) && event.preventDefault());
  document.addEventListener("drop", async (event) => {
    if (!forCanvas(event)) return;
    event.preventDefault();
    const files = [...event.dataTransfer.files];
    const { mostBytes } = stage.data;
    if (files.reduce((sum, file) => sum + file.size, 0) > mostBytes) {
      return stage.send({ op: "refuse", text: `That is over the limit of ${mostBytes / 1e6} MB.` });
    }
    try {
      stage.send({ op: "open", files: await Promise.all(files.map(encoded)) });
    } catch {
      stage.send({ op: "refuse", text: "That could not be read. Drop a file, not a folder." });
    }
  });

  addEventListener("hashchange", () => fromAddress().forEach((edit) => stage.send(edit)));
}

function encoded(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve([file.name, reader.result.split("base64,")[1] ?? ""]);
    reader.onerror = reject;
    reader.readAsDataURL(file);
  });
}
