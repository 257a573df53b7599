() => {
  const faults = [], main = document.querySelector("[data-testid=stMain]");
  const quote = node => JSON.stringify(node.textContent.trim().slice(0, 50));
  const shown = node => node.checkVisibility({visibilityProperty: true}) && node.textContent.trim();
  for (const box of [document.documentElement, main]) {
    if (box.scrollWidth > box.clientWidth + 1) faults.push("the page scrolls sideways");
  }
  for (const node of main.querySelectorAll(".nd-table, .nd-card, p, button, label")) {
    if (!shown(node) || node.clientWidth <= 1) continue;
    if (node.scrollWidth > node.clientWidth + 1 || node.getBoundingClientRect().right > innerWidth + 1) {
      faults.push(`cut off: ${quote(node)}`);
    }
  }
  for (const chart of main.querySelectorAll(".js-plotly-plot")) {
    const frame = chart.getBoundingClientRect();
    const labels = [...chart.querySelectorAll("svg text")].filter(shown).map(node => [node, node.getBoundingClientRect()]);
    labels.forEach(([node, box], place) => {
      if (box.left < frame.left - 2 || box.right > frame.right + 2 || box.bottom > frame.bottom + 2) {
        faults.push(`cut off in a chart: ${quote(node)}`);
      }
      for (const [other, next] of labels.slice(place + 1)) {
        const across = Math.min(box.right, next.right) - Math.max(box.left, next.left);
        const down = Math.min(box.bottom, next.bottom) - Math.max(box.top, next.top);
        if (across > 2 && down > 0.4 * Math.min(box.height, next.height)) {
          faults.push(`overprinted: ${quote(node)} and ${quote(other)}`);
        }
      }
    });
  }
  return faults;
}
