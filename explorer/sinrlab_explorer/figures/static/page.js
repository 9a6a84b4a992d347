// A published page: its sliders, its steps, and the links that light up.
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const pieces = JSON.parse(document.getElementById("pieces").textContent);
const tip = document.getElementById("tip");
const steps = all("section.step");
const PLAY_MS = 1400;

function setUpSlider(slider) {
  const { frames, labels } = JSON.parse(slider.dataset.frames);
  const [input, output, frame, play] = ["input", "output", ".frame", "[data-play]"].map((one) => slider.querySelector(one));
  const last = frames.length - 1;
  let timer = null;

  function show(number) {
    input.value = number; // the input keeps it in range
    frame.innerHTML = frames[input.value].map((at) => pieces[at]).join("");
    output.textContent = labels[input.value];
    input.setAttribute("aria-valuetext", labels[input.value]);
    tip.hidden = true;
  }
  function pause() {
    clearInterval(timer);
    timer = null;
    if (play) play.textContent = "Play";
  }
  function advance() {
    show(input.valueAsNumber + 1);
    if (input.valueAsNumber === last || !input.offsetParent) pause();
  }
  input.addEventListener("input", () => { pause(); show(input.value); });
  for (const button of all("[data-by]", slider)) {
    button.addEventListener("click", () => { pause(); show(input.valueAsNumber + Number(button.dataset.by)); });
  }
  play?.addEventListener("click", () => {
    if (timer) return pause();
    play.textContent = "Pause";
    timer = setInterval(advance, PLAY_MS);
    if (input.valueAsNumber === last) show(0);
    else advance();
  });
}

function lightUp(event) {
  const pointed = event.target.closest("[data-link]");
  for (const one of all("[data-link]")) one.classList.toggle("lit", one.dataset.link === pointed?.dataset.link);
  const title = pointed?.querySelector("title");
  if (title) { // ours shows at once, and on touch too
    pointed.dataset.tip = title.textContent;
    title.remove();
  }
  tip.hidden = !pointed?.dataset.tip;
  if (tip.hidden) return;
  tip.textContent = pointed.dataset.tip;
  tip.style.left = `${Math.max(0, Math.min(event.clientX + 12, innerWidth - tip.offsetWidth - 8))}px`;
  tip.style.top = `${event.clientY - 44}px`;
}

function showStep() {
  const current = steps.find((step) => `#${step.id}` === location.hash) ?? steps[0];
  for (const step of steps) step.hidden = step !== current;
  current?.focus({ preventScroll: true });
  tip.hidden = true;
  scrollTo(0, 0);
}

function turnByKey(event) {
  const way = { ArrowLeft: "prev", PageUp: "prev", ArrowRight: "next", PageDown: "next" }[event.key];
  const link = document.querySelector(`.step:not([hidden]) a[rel=${way}]`);
  if (!link || event.target.matches("input") || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  link.click();
}

document.documentElement.classList.add("scripted");
all(".slider").forEach(setUpSlider);
addEventListener("pointerover", lightUp);
addEventListener("focusin", (event) => event.target.dataset.link && lightUp(event));
addEventListener("keydown", turnByKey);
addEventListener("hashchange", showStep);
showStep();
