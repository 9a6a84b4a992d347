// The keys that work while the canvas has the focus: choose a link, add one, move it, and ask about it.
import { announce } from "./announcer.js";
import { distance, tidy } from "./links.js";

const DIRECTIONS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const [SMALL_PIXELS, LARGE_PIXELS, NEW_PIXELS] = [4, 24, 60];
const PARTS = [
  { name: "the whole link", ends: ["tail", "head"] },
  { name: "the sender", ends: ["tail"] },
  { name: "the receiver", ends: ["head"] },
];

export function listenOnCanvas(stage) {
  const { main: plot, tools } = stage;
  let part = 0;
  const selected = () => stage.selection.map((id) => stage.links(plot).get(id)).filter(Boolean);
  const say = (text, point) => {
    stage.tip(plot, text, plot.mapping().pixel(point));
    announce(text);
  };

  const choose = (way) => {
    const links = [...stage.links(plot).values()];
    if (!links.length) return;
    const now = links.findIndex((link) => link.id === stage.selection.at(-1));
    const link = links.at(now < 0 ? Math.min(way, 0) : (now + way) % links.length);
    const inSight = plot.mapping().pixel(link.head).every((x, axis) => x >= 0 && x <= plot.size[axis]);
    if (!inSight && plot.camera) plot.look(link.head, plot.size.map((side) => side / 2));
    part = 0;
    stage.select([link.id]);
    say(link.tip || link.id, link.head);
  };

  // In the middle of the picture, or below it if a link already starts there.
  const add = () => {
    const { data, pixel, unit } = plot.mapping();
    const tails = [...stage.links(plot).values()].map((link) => pixel(link.tail));
    const at = [(plot.size[0] - NEW_PIXELS) / 2, plot.size[1] / 2];
    while (at[1] + LARGE_PIXELS < plot.size[1] && tails.some((tail) => distance(tail, at) < SMALL_PIXELS)) at[1] += LARGE_PIXELS;
    const [tail, head] = [at, [at[0] + NEW_PIXELS, at[1]]].map((end) => data(end).map((x) => tidy(x, unit)));
    const id = stage.freshId();
    part = 0;
    stage.commit({ op: "add", id, tail, head });
    announce(`Added link ${id}`);
  };

  // The repeats of a held key are merged into one step of the history.
  const nudge = ([across, up], pixels, merge) => {
    if (up && !plot.plane.equal) return; // on the line, a link stays in its lane
    const { unit } = plot.mapping();
    const step = tidy(pixels * unit, unit);
    const moved = (link) => PARTS[part].ends.map((end) => [end, [link[end][0] + across * step, link[end][1] + up * step]]);
    stage.tip(plot, null);
    stage.commit({ op: "move", merge, links: selected().map((link) => ({ id: link.id, ...Object.fromEntries(moved(link)) })) });
  };

  const nextPart = () => {
    part = (part + 1) % PARTS.length;
    say(`The arrows move ${PARTS[part].name}`, selected()[0][PARTS[part].ends.at(-1)]);
  };

  plot.element.addEventListener("keydown", (event) => {
    if (event.target !== plot.element || !plot.figure || event.ctrlKey || event.metaKey || event.altKey) return;
    // While the player is open, the arrows are its own.
    const movable = selected().length && tools.canMove(stage.selection) && !stage.player.state;
    const key = event.key.toLowerCase();
    if (key === "n") choose(event.shiftKey ? -1 : 1);
    else if (key === "a" && tools.canAdd) add();
    else if (key === "e" && movable) nextPart();
    else if (DIRECTIONS[event.key] && movable) nudge(DIRECTIONS[event.key], event.shiftKey ? LARGE_PIXELS : SMALL_PIXELS, event.repeat);
    else if (key === "enter" && stage.data.canAsk) stage.send({ op: "view", to: { panel: "why" } });
    else return;
    event.preventDefault();
    stage.overlay();
  });
  plot.element.addEventListener("pointerdown", () => (part = 0));
  plot.element.addEventListener("blur", () => stage.tip(plot, null));
}
