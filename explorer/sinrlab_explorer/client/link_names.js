// The names of links in a lesson's text: pointing at one lights the link up, and a click selects it.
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
  document.addEventListener("click", select, true);
  document.addEventListener("keydown", (event) => event.key === "Enter" && select(event));
}

function named(element) {
  return element.closest?.(".sl-lesson [data-link]")?.dataset.link ?? null;
}
