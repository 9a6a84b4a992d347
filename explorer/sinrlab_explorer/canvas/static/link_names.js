// The names of links in a lesson's text: pointing at one lights the link up, and a click selects it.
const PREFIX = "#link=";

export function followLinkNames(stage) {
  const light = (id) => {
    if (id === stage.lit) return;
    stage.lit = id;
    stage.overlay();
  };
  for (const type of ["pointerover", "focusin"]) document.addEventListener(type, ({ target }) => light(named(target)));
  document.addEventListener("focusout", () => light(null));
  const select = (event) => {
    const id = named(event.target);
    if (id === null) return;
    event.preventDefault();
    event.stopPropagation();
    stage.select([id]);
  };
  for (const type of ["click", "auxclick"]) document.addEventListener(type, select, true);
}

function named(element) {
  const address = element.closest?.(`a[href^="${PREFIX}"]`)?.getAttribute("href");
  return address ? new URLSearchParams(address.slice(1)).get("link") : null;
}
