for (const holder of document.querySelectorAll(".chart")) {
  const figure = JSON.parse(holder.querySelector("script").textContent);
  const save = (format, icon) => ({
    name: "Save as " + format.toUpperCase(), icon,
    click: chart => Plotly.downloadImage(chart, {format, filename: holder.dataset.name, scale: 2}),
  });
  figure.layout.font = {family: "system-ui, sans-serif", size: 13, color: "#1c2330"};
  figure.layout.paper_bgcolor = "white";
  Plotly.newPlot(holder, figure.data, figure.layout, {
    displaylogo: false,
    modeBarButtons: [[save("png", Plotly.Icons.camera), save("svg", Plotly.Icons.disk), "resetScale2d"]],
  });
}
