// Long names and many cautions must not push a page or a slide over its edge.
function shrinkUntil(element, fits) {
  for (let percent = 98; percent >= 60 && !fits(); percent -= 2) element.style.setProperty("--scale", percent / 100);
}

function drawCharts() {
  const holders = [...document.querySelectorAll(".chart")];
  const sizes = holders.map(holder => ({width: holder.clientWidth, height: holder.clientHeight}));
  return Promise.all(holders.map((holder, index) => {
    const figure = JSON.parse(holder.querySelector("script").textContent);
    const save = (format, icon) => ({
      name: "Save as " + format.toUpperCase(), icon,
      click: chart => Plotly.downloadImage(chart, {format, filename: holder.dataset.name, scale: 2}),
    });
    Object.assign(figure.layout, sizes[index], {paper_bgcolor: "white"});
    Object.assign(figure.layout.font, {family: getComputedStyle(holder).fontFamily, color: "#1c2330"});
    return Plotly.newPlot(holder, figure.data, figure.layout, {
      displaylogo: false,
      modeBarButtons: [[save("png", Plotly.Icons.camera), save("svg", Plotly.Icons.disk), "resetScale2d"]],
    });
  })).then(() => { document.body.dataset.drawn = "true"; });
}
