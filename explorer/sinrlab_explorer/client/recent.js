// The list of recent work, as the Open dialog shows it. Users' text is only ever set as textContent.
import { forget, recentWork } from "./storage.js";

const IN_SIGHT = 5;
const KINDS = { drawing: "Drawing", lesson: "Lesson", homework: "Homework", draft: "Draft of a lesson" };

function element(name, properties, ...children) {
  const made = Object.assign(document.createElement(name), properties);
  made.append(...children);
  return made;
}

export function fillRecentWork(place, stage) {
  const rows = recentWork().map((entry) => row(entry, stage));
  const older = rows.slice(IN_SIGHT);
  place.replaceChildren(
    element("h3", { textContent: "Recent work" }),
    element("p", { className: "sl-muted", textContent: rows.length ? "It is kept in this browser only." : "What you edit will be listed here." }),
    ...rows.slice(0, IN_SIGHT),
    older.length ? element("details", {}, element("summary", { textContent: `${older.length} older` }), ...older) : "",
  );
}

function row(entry, stage) {
  const when = new Date(entry.time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  const about = [entry.title === KINDS[entry.kind] ? "" : KINDS[entry.kind], entry.detail, when].filter(Boolean).join(" · ");
  const open = element(
    "button",
    { type: "button", className: "sl-row", onclick: () => resume(entry, stage) },
    element("b", { className: "sl-grow", textContent: entry.title }),
    element("span", { className: "sl-muted", textContent: about }),
  );
  const remove = element("button", { type: "button", className: "sl-button", textContent: "Remove" });
  remove.setAttribute("aria-label", `Remove ${entry.title}`);
  const line = element("div", { className: "sl-recent" }, open, remove);
  remove.onclick = () => {
    if (!line.dataset.asked) return Object.assign(remove, { textContent: "Remove for good" }) && (line.dataset.asked = true);
    forget(entry);
    line.remove();
    stage.looked(); // the next frame tries again to save what did not fit
  };
  return line;
}

// Work of another tab is opened without its id, so that editing it makes a new entry.
function resume(entry, stage) {
  const own = stage.queue.autosave.isOwn(entry);
  if (entry.draft) stage.send({ op: "resume", draft: { ...entry.draft, id: own ? entry.draft.id : null } });
  else stage.send({ op: "resume", scene: { ...entry.scene, opening: own ? entry.scene.opening : null } });
  for (const edit of entry.pending ?? []) stage.send(edit);
}
