// The links as the user has left them: the frame's, with the edits that are still under way on top.
const unpackedHandles = new WeakMap();

export function linksOf(handles, pending) {
  if (handles && !unpackedHandles.has(handles)) unpackedHandles.set(handles, unpacked(handles));
  const links = new Map(handles ? unpackedHandles.get(handles) : []);
  for (const edit of pending) {
    for (const move of edit.op === "add" ? [edit] : edit.op === "move" ? edit.links : []) {
      const old = links.get(move.id);
      if (!old && edit.op === "move") continue;
      links.set(move.id, { ...old, id: move.id, tail: move.tail ?? old.tail, head: move.head ?? old.head, labels: [], path: null, fresh: true });
    }
    for (const id of edit.op === "delete" ? edit.links : []) links.delete(id);
    for (const id of edit.op === "reverse" ? edit.links : []) {
      const old = links.get(id);
      if (old) links.set(id, { ...old, tail: old.head, head: old.tail, fresh: true });
    }
  }
  return links;
}

export function bytesOf(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

function unpacked({ ids, ends, tips, labels, paths }) {
  const view = new DataView(bytesOf(ends).buffer);
  const point = (at) => [view.getFloat64(16 * at, true), view.getFloat64(16 * at + 8, true)];
  const links = new Map();
  ids.forEach((id, at) => {
    const link = { id, tail: point(2 * at), head: point(2 * at + 1), path: paths?.[at], tip: tips[at], labels: [] };
    if (links.has(id)) (links.get(id).elsewhere ??= []).push(link); // the timeline shows a link in several cells
    else links.set(id, link);
  });
  for (const [id, x, y, ...halfSize] of labels) links.get(id)?.labels.push({ centre: [x, y], halfSize });
  return links;
}

const LABEL_SCORE = 1; // as near as a pointer that is one pixel from a shaft

export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

// How far `away` a polyline is from a point, how far `along` it the nearest point lies, and its `length`.
export function nearestPoint(path, at) {
  const found = { away: Infinity, along: 0, length: 0 };
  for (let corner = 1; corner < path.length; corner++) {
    const [x, y] = path[corner - 1];
    const [dx, dy] = [path[corner][0] - x, path[corner][1] - y];
    const length = Math.hypot(dx, dy);
    const share = Math.min(Math.max(((at[0] - x) * dx + (at[1] - y) * dy) / length ** 2 || 0, 0), 1);
    const away = distance(at, [x + share * dx, y + share * dy]);
    if (away < found.away) Object.assign(found, { away, along: found.length + share * length });
    found.length += length;
  }
  return found;
}

// The link at a pixel and its part ("tail", "head" or "body"). A selected link wins a tie.
// A link of under `shortest` pixels is all body: the pointer cannot tell its ends from its middle.
// A numbered disc or an id that stands beside its link counts as the link's body.
export function hit(links, pixel, at, { reach, shortest }, selection) {
  let best = null;
  for (const link of [...links.values()].flatMap((first) => (first.elsewhere ? [first, ...first.elsewhere] : first))) {
    const [tail, head] = [pixel(link.tail), pixel(link.head)];
    const { away, along, length } = nearestPoint(link.path ? link.path.map(pixel) : [tail, head], at);
    const covers = ({ centre, halfSize }) => pixel(centre).every((x, axis) => Math.abs(at[axis] - x) <= halfSize[axis] + 1);
    const label = link.labels.find((one) => covers(one) && distance(pixel(one.centre), tail) > 2);
    if (label && (!best || best.score > LABEL_SCORE)) best = { link, part: "body", score: LABEL_SCORE };
    if (!(away <= reach) || (label && away > 4)) continue;
    const grip = Math.min(reach + 2, length / 3);
    const part = length < shortest ? "body" : along <= grip ? "tail" : length - along <= grip ? "head" : "body";
    const score = away - (selection.includes(link.id) ? 3 : 0) - (part === "body" ? 0 : 2);
    if (!best || score <= best.score) best = { link, part, score };
  }
  return best;
}

export function inside([x, y], polygon) {
  let odd = false;
  polygon.forEach(([ax, ay], at) => {
    const [bx, by] = polygon[(at + 1) % polygon.length];
    if (ay > y !== by > y && x < ax + ((y - ay) / (by - ay)) * (bx - ax)) odd = !odd;
  });
  return odd;
}

// Round to a power of two smaller than a pixel, so that coordinates are short and add exactly.
export function tidy(value, unit) {
  const step = 2 ** Math.floor(Math.log2(unit));
  return Math.round(value / step) * step;
}

// Another link's end if one is near, or else the nearest point of a round grid.
export function snapped(point, links, mapping, except) {
  const at = mapping.pixel(point);
  for (const link of links.values()) {
    const end = link.id !== except && [link.tail, link.head].find((one) => distance(mapping.pixel(one), at) < 9);
    if (end) return end;
  }
  const decade = 10 ** Math.floor(Math.log10(12 * mapping.unit));
  const step = decade * [1, 2, 5, 10].find((digit) => digit * decade >= 12 * mapping.unit);
  return point.map((value) => Number((Math.round(value / step) * step).toPrecision(14)));
}
