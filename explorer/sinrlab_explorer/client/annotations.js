// Adding, moving, editing and deleting annotations on the canvas. engine/edits/annotating.py makes the changes.
//
// This listens before the other gestures and keys do, and keeps from them the events that it uses.
import { announce } from "./announcer.js";
import { distance, hit, nearestPoint, tidy } from "./links.js";

const CLICK_PIXELS = 4;
const GRIP_INSET_PIXELS = 24; // a distance's grips stand this far from its ends, so that the links can still be dragged
const [SMALL_PIXELS, LARGE_PIXELS] = [4, 24];
const DIRECTIONS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const TOOL_KEYS = { l: "label", d: "distance", c: "circle" };
const PART_NAMES = { s: "The sender", r: "The receiver", link: "The middle" };
const HINTS = {
  label: ["Choose an end, the middle of a link, or any point to label"],
  distance: ["Drag from one end to another to measure the distance", "Now choose the other end"],
  circle: ["Drag from the centre of the circle to its rim", "Now choose a point on the rim"],
};

const plus = (a, b) => [a[0] + b[0], a[1] + b[1]];
const minus = (a, b) => [a[0] - b[0], a[1] - b[1]];
const between = (a, b, share) => [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])];
const ring = ([x, y], radius) => `M${x - radius} ${y}a${radius} ${radius} 0 1 0 ${2 * radius} 0a${radius} ${radius} 0 1 0 ${-2 * radius} 0`;
const rectangle = ([left, top], [right, bottom]) => `M${left - 2} ${top}H${right + 2}V${bottom}H${left - 2}z`;

export class Annotator {
  constructor(stage) {
    this.stage = stage;
    this.plot = stage.main;
    this.bar = stage.part(".sl-annotation");
    this.input = this.bar.querySelector("input");
    this.tool = null; // the kind of annotation that is being added
    this.first = null; // its first place. A place is an `anchor` with the `point` where it is drawn
    this.cursor = null; // the place under the pointer, or the one that the keys have reached
    this.number = null; // of the selected annotation
    this.drag = null;
    for (const type of ["pointerdown", "pointermove", "pointerup", "pointercancel"]) {
      const listener = (event) => event.target === this.plot.element && this.offered && this[type](event) && this.consume(event);
      stage.root.addEventListener(type, listener, true);
    }
    addEventListener("keydown", (event) => this.offered && this.keydown(event) && this.consume(event), true);
    this.input.addEventListener("change", () => this.change({ text: this.input.value }));
    stage.root.addEventListener("click", ({ target }) => {
      const command = target.closest("[data-annotate]")?.dataset.annotate;
      if (command) this.run(command);
    });
  }

  get offered() {
    return Boolean(this.stage.data?.annotating && this.plot.plane && this.plot.figure);
  }

  get all() {
    return this.stage.data.plots.main.annotations ?? [];
  }

  get selected() {
    return this.offered ? this.all.find((one) => one.number === this.number) : undefined;
  }

  get hint() {
    return this.tool && `${HINTS[this.tool][this.first ? 1 : 0]}${this.stage.tools.touch ? "" : " · Esc cancels"}`;
  }

  // The keys that work now, or null if those of the links do.
  get keys() {
    if (this.tool) return "N next end · Enter choose it · Esc cancel";
    return this.selected ? "T next annotation · Enter edit the text · arrows move · Del delete" : null;
  }

  consume(event) {
    event.preventDefault();
    event.stopPropagation();
    if (event.type === "pointermove") this.draw();
    else this.refresh();
  }

  refresh() {
    this.stage.tools.show();
    this.draw();
  }

  // A button of the menu, or of the selected annotation's bar.
  run(command) {
    const { axes, layers } = this.stage.data.annotating;
    const others = layers.filter((layer) => layer !== "ends");
    if (command in HINTS) this.chooseTool(this.tool === command ? null : command);
    if (command === "ends") this.stage.send({ op: "view", to: { layers: layers.includes("ends") ? others : [...others, "ends"] } });
    if (command === "axes") this.stage.send({ op: "view", to: { axes: !axes } });
    if (command === "place") this.change({ offset: null });
    if (command === "delete") this.stage.send({ op: "remove_annotation", number: this.number });
    this.plot.element.focus({ preventScroll: true });
    this.refresh();
  }

  chooseTool(tool) {
    Object.assign(this, { tool, first: null, cursor: null, number: null, drag: null });
  }

  change(changes) {
    if (this.number !== null) this.stage.send({ op: "annotate", number: this.number, ...changes });
  }

  // Any other edit may renumber the annotations, or shows that the user has turned to something else.
  noteEdit({ op }) {
    if (op !== "annotate") this.number = null;
  }

  // The ends of the links, and for a label their middles too.
  places() {
    return [...this.stage.links(this.plot).values()].flatMap(({ id, tail, head, path }) => [
      { anchor: `s:${id}`, point: tail },
      { anchor: `r:${id}`, point: head },
      ...(this.tool === "label" ? [{ anchor: `link:${id}`, point: path?.[path.length >> 1] ?? between(tail, head, 0.5) }] : []),
    ]);
  }

  // The nearest end within reach of a pixel, or else the point itself.
  placeAt(at, reach) {
    const { pixel, data, unit } = this.plot.mapping();
    const point = data(at).map((x, axis) => (axis && !this.plot.plane.equal ? x : tidy(x, unit)));
    let nearest = { anchor: point, point };
    for (const place of reach ? this.places() : []) {
      const away = distance(pixel(place.point), at);
      if (away < reach) [nearest, reach] = [place, away];
    }
    return nearest;
  }

  // Take this place for the annotation that is being added, and add it once it has all its places.
  take(place) {
    const { tool: kind, first, stage } = this;
    const { pixel } = this.plot.mapping();
    if (kind !== "label" && !first) return (this.first = place);
    if (first && distance(pixel(first.point), pixel(place.point)) <= CLICK_PIXELS) return;
    const waiting = stage.unpainted.filter((edit) => edit.op === "annotate" && edit.kind).length;
    this.chooseTool(null);
    this.number = stage.data.annotating.count + waiting;
    stage.send({ op: "annotate", kind, anchors: first ? [first.anchor, place.anchor] : [place.anchor] });
    announce(`Added a ${kind}`);
    this.typeNext = kind === "label"; // once the frame has its text
  }

  // The pixels at which the selected annotation's anchors can be dragged.
  grips({ kind, anchors, fixed, outline }) {
    const { pixel } = this.plot.mapping();
    if (kind !== "distance") return kind === "circle" && fixed[0] ? [pixel(anchors[0])] : [];
    return [outline, [...outline].reverse()].map((path, index) => {
      const [end, ...others] = path.map(pixel);
      const inset = fixed[index] ? 0 : Math.min(GRIP_INSET_PIXELS, 0.3 * distance(end, others.at(-1)));
      const next = others.find((point) => distance(point, end) >= inset);
      return between(end, next, inset / distance(end, next) || 0);
    });
  }

  corners({ box: [x0, x1, y0, y1] }) {
    return [[x0, y1], [x1, y0]].map(this.plot.mapping().pixel);
  }

  // The annotation at a pixel, and its part: "text", "line", or the index of an anchor. A link comes before a line.
  find(at, reach) {
    const { pixel } = this.plot.mapping();
    const grip = this.selected ? this.grips(this.selected).findIndex((one) => distance(one, at) < reach) : -1;
    if (grip >= 0) return { annotation: this.selected, part: grip };
    const covers = ([low, high]) => at.every((x, axis) => low[axis] <= x && x <= high[axis]);
    const text = this.all.findLast((one) => one.box && covers(this.corners(one)));
    const linkWithin = (pixels) => hit(this.stage.links(this.plot), pixel, at, { reach: pixels, shortest: 0 }, []);
    if (text && !linkWithin(CLICK_PIXELS)) return { annotation: text, part: "text" };
    const line = this.all.findLast((one) => one.kind !== "label" && nearestPoint(one.outline.map(pixel), at).away < 0.7 * reach);
    return line && !linkWithin(reach) ? { annotation: line, part: "line" } : null;
  }

  pointer(event) {
    return { at: this.stage.gestures[0].at(event), reach: event.pointerType === "touch" ? 20 : 12 };
  }

  // Each of the next five methods returns whether it has used the event.
  pointerdown(event) {
    if (event.button !== 0 || event.shiftKey || !event.isPrimary) return this.pointercancel();
    const { at, reach } = this.pointer(event);
    this.plot.element.focus({ preventScroll: true }); // this also sends a text that is being typed
    const found = this.tool || ["pan", "lasso"].includes(this.stage.tools.chosen) ? null : this.find(at, reach);
    if (!this.tool && !found) return false;
    this.plot.element.setPointerCapture(event.pointerId);
    this.stage.tip(this.plot, null);
    this.drag = { ...found, start: at, at, moved: false, repeated: found?.annotation.number === this.number };
    if (found) this.number = found.annotation.number;
    else this.cursor = this.placeAt(at, reach);
    if (this.tool && this.tool !== "label" && !this.first) this.take(this.cursor);
    return true;
  }

  pointermove(event) {
    const { drag } = this;
    if (!drag && (event.buttons || this.stage.gestures[0].drag)) return false;
    const { at, reach } = this.pointer(event);
    if (drag) Object.assign(drag, { at, moved: drag.moved || distance(at, drag.start) > CLICK_PIXELS });
    if (drag || this.tool) this.cursor = this.placeAt(at, reach);
    else if (!this.find(at, reach)) return false;
    this.plot.element.style.cursor = this.tool ? "crosshair" : "move";
    this.stage.tip(this.plot, null);
    return true;
  }

  pointerup(event) {
    if (!this.drag) return false;
    this.pointermove(event);
    const { drag, cursor } = this;
    this.drag = this.cursor = null;
    if (this.tool) this.take(cursor);
    else if (!drag.moved && drag.repeated && drag.part === "text") this.type();
    else if (drag.moved) this.change(this.dragged(drag, cursor));
    return true;
  }

  pointercancel() {
    if (this.drag) this.drag = this.first = this.cursor = null;
    this.draw();
    return false;
  }

  keydown(event) {
    const { key, target } = event;
    if (target === this.input && (key === "Enter" || key === "Escape")) {
      if (key === "Escape") this.input.value = this.selected?.text ?? "";
      this.plot.element.focus({ preventScroll: true });
      return true;
    }
    if (target !== this.plot.element || event.ctrlKey || event.metaKey || event.altKey) return false;
    const [letter, way] = [key.toLowerCase(), event.shiftKey ? -1 : 1];
    if (key === "Escape" && (this.tool || this.selected)) this.chooseTool(null);
    else if (TOOL_KEYS[letter]) this.chooseTool(TOOL_KEYS[letter]);
    else if (this.tool && letter === "n") this.nextPlace(way);
    else if (this.tool && key === "Enter") this.cursor ? this.take(this.cursor) : this.nextPlace(1);
    else if (letter === "t" && this.all.length) this.nextAnnotation(way);
    else if (!this.selected) return false;
    else if (key === "Enter") this.type();
    else if (key === "Delete" || key === "Backspace") this.run("delete");
    else if (DIRECTIONS[key]) this.nudge(DIRECTIONS[key].map((x) => x * (event.shiftKey ? LARGE_PIXELS : SMALL_PIXELS)), event.repeat);
    else return false;
    return true;
  }

  // Go through the ends, starting at the selected link. The last place is the middle of the picture.
  nextPlace(way) {
    const places = [...this.places(), this.placeAt(this.plot.size.map((side) => side / 2), 0)];
    const indexOf = (anchor) => places.findIndex((place) => String(place.anchor) === String(anchor));
    const index = this.cursor ? indexOf(this.cursor.anchor) + way : Math.max(indexOf(`s:${this.stage.selection[0]}`), 0);
    const { anchor } = (this.cursor = places.at(index % places.length));
    announce(Array.isArray(anchor) ? "The middle of the picture" : anchor.replace(/^(\w+):/, (_, part) => `${PART_NAMES[part]} of link `));
  }

  nextAnnotation(way) {
    const index = this.all.indexOf(this.selected);
    const { number, kind, text } = this.all.at(index < 0 ? Math.min(way, 0) : (index + way) % this.all.length);
    this.chooseTool(null);
    this.number = number;
    announce(`${kind} ${text}`);
  }

  type() {
    this.input.focus();
    this.input.select();
  }

  // The repeats of a held key are merged into one step of the history. A circle on a link grows and shrinks.
  nudge(shift, merge) {
    if (this.stage.unpainted.length) return; // the next step counts from where the last one has put it
    const { kind, anchors, fixed, outline } = this.selected;
    if (kind !== "circle" || fixed[0]) return this.change({ ...this.shifted(this.selected, shift, true), merge });
    const rim = this.plot.mapping().pixel([outline[0][0], anchors[0][1]]);
    this.change({ anchors: [null, this.placeAt(plus(rim, [shift[0] - shift[1], 0]), 0).anchor], merge });
  }

  // The changes that a drag makes, if it ends at this place.
  dragged({ annotation, part, start, at }, place) {
    if (this.isRim(annotation, part)) return { anchors: [null, place.anchor] };
    if (typeof part === "number") return { anchors: annotation.anchors.map((_, index) => (index === part ? place.anchor : null)) };
    return this.shifted(annotation, minus(at, start), part === "line" || annotation.kind === "label");
  }

  isRim(annotation, part) {
    return annotation.kind === "circle" && part === "line";
  }

  // The changes that move the `whole` annotation by some pixels, or only its text. What is on a link stays there.
  shifted(annotation, shift, whole) {
    const { anchors, fixed, origin, box } = annotation;
    const { pixel } = this.plot.mapping();
    if (whole && fixed.includes(true)) {
      return { anchors: anchors.map((point, index) => (fixed[index] ? this.placeAt(plus(pixel(point), shift), 0).anchor : null)) };
    }
    if (!box) return {};
    const [right, down] = minus(plus(between(...this.corners(annotation), 0.5), shift), pixel(origin));
    return { offset: [right, -down].map((pixels) => Math.round((100 * pixels) / this.plot.figure.layout.font.size) / 100) };
  }

  // Bring the menu and the bar up to date. Return whether the bar is shown.
  showTools() {
    const { stage, selected, input } = this;
    const state = this.stage.data.annotating;
    if (!state) this.chooseTool(null);
    for (const element of stage.root.querySelectorAll(".sl-annotate")) element.hidden = !state;
    const pressed = { ends: state?.layers.includes("ends"), axes: state?.axes };
    for (const button of stage.root.querySelectorAll(".sl-annotate [data-annotate]")) {
      button.setAttribute("aria-pressed", pressed[button.dataset.annotate] ?? button.dataset.annotate === this.tool);
    }
    this.bar.hidden = !selected;
    // A text that the engine refused stays in the box, so that it can be corrected.
    const shown = selected && `${selected.number} ${selected.text}`;
    if (selected && shown !== this.shownText) input.value = selected.text;
    this.shownText = shown;
    if (selected) this.bar.querySelector("[data-annotate=place]").hidden = !selected.placed;
    if (selected && this.typeNext) this.type();
    if (selected || this.number === null) this.typeNext = false;
    return Boolean(selected);
  }

  // Mark the selected annotation, and sketch the one under the hand.
  draw() {
    const paths = { chosen: "", guide: "", grips: "" };
    if (this.offered && this.plot.size[0] && (this.tool || this.selected)) this.sketch(paths);
    for (const [name, path] of Object.entries(paths)) {
      const element = this.plot.element.querySelector(`.sl-${name}`);
      if ((element.getAttribute("d") ?? "") !== path) element.setAttribute("d", path);
    }
  }

  sketch(paths) {
    const { pixel } = this.plot.mapping();
    const { selected, first, cursor, drag } = this;
    const guide = (kind, from) => {
      const [start, end] = [pixel(from), pixel(cursor.point)];
      paths.guide = kind === "circle" ? ring(start, distance(start, end)) : `M${start}L${end}`;
      if (!Array.isArray(cursor.anchor)) paths.grips += ring(end, 7);
    };
    if (this.tool) {
      const places = this.places();
      if (places.length <= 200) paths.chosen = places.map(({ point }) => ring(pixel(point), 2)).join("");
      if (first && cursor) guide(this.tool, first.point);
      const marked = first ?? cursor;
      if (marked) paths.grips += ring(pixel(marked.point), Array.isArray(marked.anchor) ? 3 : 7);
    } else if (!drag?.moved) {
      paths.chosen = `M${selected.outline.map(pixel).join("L")}`;
      paths.guide = selected.box ? rectangle(...this.corners(selected)) : "";
      paths.grips = this.grips(selected).map((grip) => ring(grip, 5)).join("");
    } else if (this.isRim(selected, drag.part)) {
      guide("circle", selected.anchors[0]);
    } else if (selected.kind === "distance" && typeof drag.part === "number") {
      guide("distance", selected.anchors[1 - drag.part]);
    } else {
      const moved = (point) => plus(point, minus(drag.at, drag.start));
      const whole = drag.part !== "text" && selected.fixed.includes(true);
      if (whole) paths.guide = `M${selected.outline.map(pixel).map(moved).join("L")}`;
      else if (selected.box) paths.guide = rectangle(...this.corners(selected).map(moved));
    }
  }
}
