// Pointer gestures on one plot, for mouse, pen and touch alike.
import { distance, hit, inside, snapped, tidy } from "./links.js";
import { EMBEDDED } from "./storage.js";

const CLICK_PIXELS = 4;
const SHORTEST_PIXELS = 7;
const CURSORS = { add: "crosshair", pan: "grab", lasso: "cell" };

export class Gestures {
  constructor(plot, stage) {
    this.plot = plot;
    this.stage = stage;
    this.pointers = new Map();
    this.drag = null;
    const { element } = plot;
    element.addEventListener("pointerdown", (event) => this.down(event));
    element.addEventListener("pointermove", (event) => this.move(event));
    element.addEventListener("pointerup", (event) => this.up(event));
    element.addEventListener("pointercancel", (event) => this.cancel(event.pointerId));
    element.addEventListener("pointerleave", () => stage.tip(plot, null));
    element.addEventListener("contextmenu", (event) => plot.camera && event.preventDefault());
    // Otherwise a quick swipe counts as a fling, and the next tap only stops it.
    element.addEventListener("touchmove", (event) => event.cancelable && event.preventDefault(), { passive: false });
    element.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
  }

  at(event) {
    const { left, top } = this.plot.element.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  find(event) {
    const mouse = { reach: this.stage.data.layout.presenting ? 15 : 11, shortest: 9 };
    const pointer = event.pointerType === "touch" ? { reach: 16, shortest: 28 } : mouse;
    return hit(this.stage.links(this.plot), this.plot.mapping().pixel, this.at(event), pointer, this.stage.selection);
  }

  down(event) {
    const { plot, stage } = this;
    if (!plot.figure || event.target.closest("button, input, label")) return;
    event.preventDefault();
    stage.main.element.focus({ preventScroll: true });
    plot.element.setPointerCapture(event.pointerId);
    const start = this.at(event);
    this.pointers.set(event.pointerId, start);
    stage.tip(plot, null);
    if (this.pointers.size > 1) return this.cancel(null);
    const found = event.button === 0 ? this.find(event) : null;
    const kind = event.button !== 0 ? "pan" : event.shiftKey ? "lasso" : stage.tools.dragKind(plot, found);
    this.drag = { kind, found, start, origin: plot.mapping().data(start), path: [start], moved: false };
  }

  move(event) {
    const { plot, stage, drag } = this;
    if (!plot.figure) return;
    const at = this.at(event);
    if (this.pointers.size === 2 && this.pointers.has(event.pointerId)) return this.pinch(event.pointerId, at);
    if (!drag) return this.hover(event, at);
    this.pointers.set(event.pointerId, at);
    drag.moved ||= distance(at, drag.start) > CLICK_PIXELS;
    if (!drag.moved) return;
    if (drag.kind === "pan" && plot.camera) {
      plot.look(drag.origin, at);
      stage.looked();
    } else if (drag.kind === "lasso") {
      drag.path.push(at);
    } else if (drag.kind !== "pan") {
      drag.edit = this.editFor(drag, at);
      stage.previews.ask(drag.edit);
    }
    stage.overlay();
  }

  hover(event, at) {
    if (event.pointerType === "touch" || event.target.closest("button, input, label")) return;
    const { plot, stage } = this;
    const found = this.find(event);
    const kind = stage.tools.dragKind(plot, found);
    const idle = plot.camera ? CURSORS[kind] : "default";
    plot.element.style.cursor = !found ? idle : kind === "move" && found.part === "body" ? "move" : "pointer";
    stage.tip(plot, found?.link.tip, at);
  }

  editFor(drag, at) {
    const { plot, stage } = this;
    const mapping = plot.mapping();
    const links = (drag.links ??= stage.links(plot));
    const flat = !plot.plane.equal; // on the line, a link stays in its lane
    const place = (point, old, id) => {
      const free = stage.data.snap ? snapped(point, links, mapping, id) : point.map((x) => tidy(x, mapping.unit));
      return flat ? [free[0], old[1]] : free;
    };
    const here = mapping.data(at);
    if (drag.kind === "add") {
      drag.id ??= stage.freshId();
      return { op: "add", id: drag.id, tail: place(drag.origin, drag.origin), head: place(here, drag.origin) };
    }
    const { link, part } = drag.found;
    if (part !== "body") return { op: "move", links: [{ id: link.id, [part]: place(here, link[part], link.id) }] };
    let shift = here.map((x, axis) => tidy(x - drag.origin[axis], mapping.unit));
    if (stage.data.snap) {
      const tail = place(link.tail.map((x, axis) => x + shift[axis]), link.tail, link.id);
      shift = tail.map((x, axis) => x - link.tail[axis]);
    }
    const shifted = ([x, y]) => [x + shift[0], flat ? y : y + shift[1]];
    const group = stage.selection.includes(link.id) && stage.tools.canMove(stage.selection) ? stage.selection.map((id) => links.get(id)).filter(Boolean) : [link];
    return { op: "move", links: group.map(({ id, tail, head }) => ({ id, tail: shifted(tail), head: shifted(head) })) };
  }

  up(event) {
    const { plot, stage, drag } = this;
    this.pointers.delete(event.pointerId);
    if (!drag) return;
    const at = this.at(event);
    const { pixel } = plot.mapping();
    drag.moved ||= distance(at, drag.start) > CLICK_PIXELS;
    this.drag = null;
    if (!drag.moved) {
      if (event.button === 0) this.click(drag, event.shiftKey || event.ctrlKey || event.metaKey);
    } else if (drag.kind === "lasso") {
      const middle = ({ tail, head }) => pixel([(tail[0] + head[0]) / 2, (tail[1] + head[1]) / 2]);
      const caught = [...stage.links(plot).values()].filter((link) => inside(middle(link), drag.path));
      stage.select(caught.map((link) => link.id));
    } else if (drag.kind !== "pan") {
      const edit = this.editFor(drag, at);
      const slip = edit.op === "add" && distance(pixel(edit.tail), pixel(edit.head)) < SHORTEST_PIXELS;
      if (slip) stage.previews.finish(false);
      else stage.commit(edit);
    }
    stage.overlay();
  }

  click({ found, origin }, extend) {
    const { stage } = this;
    if (!found) return extend || stage.pick(this.plot, origin);
    const { id } = found.link;
    const others = stage.selection.filter((other) => other !== id);
    stage.select(!extend ? [id] : others.length < stage.selection.length ? others : [...others, id]);
  }

  cancel(pointerId) {
    this.pointers.delete(pointerId);
    if (this.drag?.edit) this.stage.previews.finish(false);
    this.drag = null;
    this.stage.overlay();
  }

  pinch(pointerId, at) {
    const middle = ([a, b]) => [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
    const before = [...this.pointers.values()];
    const after = [...this.pointers.set(pointerId, at).values()];
    if (!this.plot.camera) return;
    const factor = distance(...after) / distance(...before);
    this.plot.look(this.plot.mapping().data(middle(before)), middle(after), factor);
    this.stage.looked();
  }

  wheel(event) {
    if (EMBEDDED && !document.hasFocus()) return; // until it is clicked, the wheel scrolls the page around it
    if (!this.plot.camera) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : event.ctrlKey ? 5 : 1);
    const at = this.at(event);
    this.plot.look(this.plot.mapping().data(at), at, Math.exp(-Math.max(-300, Math.min(300, pixels)) / 500));
    this.stage.looked();
    this.stage.overlay();
  }
}
