const slides = [...document.querySelectorAll(".slide")];
for (const each of document.querySelectorAll(".contents")) {
  shrinkUntil(each, () => each.scrollHeight <= each.clientHeight && each.scrollWidth <= each.clientWidth);
}

let place = 0;
function go(wanted) {
  place = Math.min(Math.max(wanted, 0), slides.length - 1);
  slides.forEach((slide, index) => slide.classList.toggle("current", index === place));
}
function fitWindow() {
  document.body.style.setProperty("--zoom", Math.min(innerWidth / 1280, innerHeight / 720));
}

// A presenter's remote control sends Page Up and Page Down.
const STEPS = {ArrowRight: 1, ArrowDown: 1, PageDown: 1, " ": 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1, Home: -Infinity, End: Infinity};
addEventListener("keydown", event => {
  if (!(event.key in STEPS) || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  go(place + STEPS[event.key]);
});
for (const button of document.querySelectorAll("nav button")) {
  button.addEventListener("click", () => go(place + Number(button.dataset.step)));
}
addEventListener("resize", fitWindow);
go(0);
// Plotly measures its labels on the screen, so it draws before the slides are scaled.
drawCharts().then(fitWindow);
