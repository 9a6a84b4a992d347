// Builds the page, and connects it to an engine.
//
// A host passes a `connection` with `open(listener)` and `send(message)`. Its `options` are `isDark()`, which
// tells the theme, and `onFrame(frame)`, which lets it show what only it can.
import { announceChanges } from "./announcer.js";
import { listenToCommands } from "./commands.js";
import { listenToControls } from "./controls.js";
import { listenToFiles } from "./files.js";
import { listenOnCanvas } from "./keyboard.js";
import { followLinkNames } from "./link_names.js";
import { Stage } from "./stage.js";

export function startApp(parent, connection, options) {
  const stage = new Stage(parent, connection, options);
  listenToCommands(stage);
  listenToControls(stage);
  listenToFiles(stage);
  listenOnCanvas(stage);
  followLinkNames(stage);
  announceChanges(stage);
  connection.open(stage.queue);
  return stage;
}
