// A redraw replaces Python's buttons. The focus goes to the new button that stands for the old one.
const REPLACED = '[data-edit], a[href^="#link="]';

export function keepFocus() {
  let held = null;
  document.addEventListener("focusin", ({ target }) => {
    const place = target.matches?.(REPLACED) && target.closest("[class*=st-key-]");
    held = place ? { element: target, place: [...place.classList].find((name) => name.startsWith("st-key-")) } : null;
  });
  document.addEventListener("pointerdown", () => (held = null), true);
  document.addEventListener("click", ({ detail }) => detail && (held = null), true);
  new MutationObserver(() => {
    if (!held || held.element.isConnected || document.activeElement !== document.body) return;
    const place = document.getElementsByClassName(held.place)[0];
    (successor(held.element, [...(place?.querySelectorAll(REPLACED) ?? [])]) ?? document.querySelector(".sl-main"))?.focus();
  }).observe(document.body, { childList: true, subtree: true });
}

function successor(old, candidates) {
  const usable = candidates.filter((one) => !one.disabled);
  const alike = (read) => read(old) && usable.find((one) => read(one) === read(old));
  return (
    alike((one) => one.dataset.turn) ||
    alike((one) => one.dataset.edit) ||
    alike((one) => one.textContent) ||
    alike((one) => Boolean(one.dataset.turn)) || // Back and Next stand in for each other at a lesson's ends
    null
  );
}
