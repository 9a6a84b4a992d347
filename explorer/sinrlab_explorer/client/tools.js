// The row above the canvas: the tools that make sense now, and a hint that says what a gesture will do.
const FEW_LINKS = 30; // with no more, the box for finding one waits until it is called

const join = (...phrases) => phrases.filter(Boolean).join(" · ");

export class Tools {
  constructor(stage) {
    this.stage = stage;
    this.chosen = null; // "draw", "pan" or "lasso". With none, empty space draws under a mouse and pans under a finger
    this.touch = matchMedia("(pointer: coarse)").matches;
    this.keyboard = false;
    const noteDevice = (touch, keyboard) => {
      if (touch === this.touch && keyboard === this.keyboard) return;
      Object.assign(this, { touch, keyboard });
      if (stage.data) this.show();
    };
    addEventListener("pointerdown", ({ pointerType }) => noteDevice(pointerType === "touch", false), true);
    addEventListener("keydown", ({ key }) => ["Shift", "Control", "Meta"].includes(key) || noteDevice(this.touch, true), true);
  }

  // Whether a lesson's step allows this edit to all of these links, or with no links named, to any.
  allows(edit, ids) {
    const { allowed } = this.stage.data;
    if (!allowed || allowed.includes(edit)) return true;
    if (!ids) return allowed.some((entry) => entry.startsWith(`${edit} `));
    return ids.every((id) => allowed.includes(`${edit} ${id}`));
  }

  get canAdd() {
    return Boolean(this.stage.data.plane?.editable) && this.allows("add");
  }

  canMove(ids) {
    return Boolean(this.stage.data.plane?.editable) && this.allows("move", ids);
  }

  // What a drag does that starts on empty space: "add", "pan" or "lasso".
  get onEmpty() {
    if (this.chosen === "lasso" || this.chosen === "pan") return this.chosen;
    const taskIsToDraw = this.stage.data.allowed?.includes("move") === false;
    return this.canAdd && (this.chosen === "draw" || !this.touch || taskIsToDraw) ? "add" : "pan";
  }

  // What a drag in this plot does that starts on `found`, a link or null.
  dragKind(plot, found) {
    if (this.chosen === "lasso" || !plot.camera) return "lasso";
    if (this.chosen === "pan" || !plot.plane) return "pan";
    if (!found) return this.onEmpty;
    return this.canMove([found.link.id]) ? "move" : "pan";
  }

  toggle(tool) {
    this.chosen = this.chosen === tool || (tool === "draw" && !this.touch) ? null : tool;
    this.show();
  }

  show() {
    const { stage } = this;
    const { data, root, selection } = stage;
    const button = (name) => stage.part(`[data-action=${name}]`);
    const offered = {
      draw: this.canAdd,
      pan: !data.layout.plain || this.canAdd,
      lasso: data.canLasso,
      snap: data.plane && data.camera?.page !== "around" && (!data.layout.plain || data.snap),
      clear: data.plane && !data.layout.plain,
      reverse: this.allows("move", selection),
      delete: this.allows("delete", selection),
      watch: data.canPlay && !data.player,
    };
    if (!offered[this.chosen]) this.chosen = null;
    for (const [name, shown] of Object.entries(offered)) button(name).hidden = !shown;
    const [gestures, camera] = root.querySelectorAll("[data-for=camera]");
    gestures.hidden = !data.camera || !(offered.draw || offered.lasso);
    camera.hidden = !data.camera;
    stage.part(".sl-more-tools").hidden = !(offered.pan || offered.snap || offered.clear);
    const pressed = { draw: this.onEmpty === "add", pan: this.chosen === "pan", lasso: this.chosen === "lasso", snap: data.snap };
    for (const [name, on] of Object.entries(pressed)) button(name).setAttribute("aria-pressed", on);
    const waiting = stage.queue.pending.length > 0;
    button("undo").disabled = !data.canUndo && !waiting;
    button("redo").disabled = !data.canRedo && !waiting;
    const find = stage.part(".sl-find");
    find.hidden = data.links <= FEW_LINKS && find !== document.activeElement;

    const inputs = [...root.querySelectorAll(".sl-selected input[name]")];
    for (const input of inputs) {
      input.parentNode.hidden = !this.allows(input.name, selection);
      const typing = input === document.activeElement && (waiting || input.value !== input.defaultValue || input.validity.badInput);
      if (data.selected && !typing) input.value = input.defaultValue = data.selected[input.name];
    }
    const turning = this.allows("power_db", selection);
    stage.part(".sl-turn").hidden = !turning;
    const annotating = stage.annotator.showTools();
    const editing = !annotating && !stage.annotator.tool && data.selected && (turning || offered.reverse || offered.delete || inputs.some((input) => !input.parentNode.hidden));
    stage.part(".sl-selected").hidden = !editing;
    Object.assign(stage.part(".sl-hint"), { textContent: stage.annotator.hint || this.hint(), hidden: Boolean(editing || annotating) });
    stage.part(".sl-keys").textContent = stage.annotator.keys ?? this.keys();
    const empty = stage.part(".sl-empty");
    empty.hidden = data.links > 0 || !this.canAdd;
    empty.textContent = `${this.onEmpty === "add" ? "Drag" : "Press ↗, then drag"} from a sender to its receiver to draw a link.`;
    root.classList.toggle("sl-keyboard", this.keyboard);
    root.classList.toggle("sl-many-tools", ["add", "weight", "demand", "power_db"].some((edit) => this.allows(edit)));
  }

  keys() {
    const { data } = this.stage;
    const nudging = this.canMove() && !data.player;
    const annotating = data.annotating && "L, D, C, T annotate";
    return join("N next link", this.canAdd && "A add", nudging && "arrows move", nudging && "E one end", data.canAsk && "Enter why", annotating);
  }

  hint() {
    const { data } = this.stage;
    if (!data.camera) return "";
    if (this.chosen === "lasso") return `Draw round some links to ${data.canAsk ? "ask whether they can share a slot" : "select them"}`;
    const [click, zoom] = this.touch ? ["tap", "pinch to zoom"] : ["click", "wheel to zoom"];
    if (this.onEmpty === "add") return join("Drag to draw a link", data.canAsk && `${click} one to ask why`, zoom);
    if (this.chosen === "pan" || !this.canMove()) return join("Drag to pan", data.canAsk && `${click} a link to ask why`, zoom);
    const some = data.allowed && !data.allowed.includes("move");
    const movable = some && data.allowed.filter((entry) => entry.startsWith("move ")).map((entry) => entry.slice(5));
    const which = !movable ? "a link" : movable.length <= 3 ? movable.join(" or ") : "a link of the task";
    return join(`Drag ${which} to move it, or empty space to pan`, this.canAdd ? "↗ draws" : zoom);
  }
}
