"use strict";
// Offers each density picture as a chart to zoom, with the ratio beneath it. The picture stays for print.
function drawCharts(data, box, key) {
  const [observed] = data.series;
  const ratios = data.series.map(item => item.values.map((value, i) => value && observed.values[i] && observed.values[i] / value));
  const charts = [];
  const other = chart => charts.find(item => item !== chart);
  const digits = (chart, value) => value == null ? "–" : value.toPrecision(3);
  const stamp = (chart, time) => time == null ? "–" : new Date(time * 1000).toISOString().slice(0, 16).replace("T", " ");
  const dates = [[31536000, "{YYYY}"], [2419200, "{MMM} {YYYY}"], [86400, "{D} {MMM}"], [1, "{HH}:{mm}", null, null, "\n{D} {MMM}"]];
  const options = (label, height) => ({
    width: box.clientWidth,
    height,
    tzDate: time => uPlot.tzDate(new Date(time * 1000), "Etc/UTC"),
    cursor: { sync: { key }, y: false },
    axes: [{ values: dates, space: 70 }, { label, size: 44 }],
    series: [{ label: "UTC", value: stamp },
      ...data.series.map(item => ({ label: item.name, stroke: item.colour, width: item === observed ? 2.2 : 1.3, value: digits, points: { show: false } }))],
    hooks: { setSeries: [(chart, index, change) => {
      if ("show" in change && other(chart).series[index].show !== change.show) other(chart).setSeries(index, { show: change.show });
    }] },
  });
  charts.push(new uPlot(options(`Density (${data.unit})`, 280), [data.time, ...data.series.map(item => item.values)], box));
  charts.push(new uPlot(options("Observed / model", 200), [data.time, ...ratios], box));
  new ResizeObserver(() => charts.forEach(chart => box.clientWidth && chart.setSize({ width: box.clientWidth, height: chart.height }))).observe(box);
}

document.querySelectorAll(".chart-data").forEach((source, index) => {
  const figure = source.closest("figure"), data = JSON.parse(source.textContent);
  const box = Object.assign(document.createElement("div"), { className: "charts" });
  const button = Object.assign(document.createElement("button"), { type: "button", textContent: "Zoom and read values" });
  const help = `${data.means}. Drag to zoom and double-click to go back. Click a name to hide that model.`;
  box.append(Object.assign(document.createElement("p"), { className: "small", textContent: help }));
  figure.querySelector(".title").before(button);
  figure.append(box);
  button.addEventListener("click", () => {
    button.textContent = figure.classList.toggle("zoomable") ? "Back to the picture" : "Zoom and read values";
    if (!box.querySelector("canvas")) drawCharts(data, box, `figure-${index}`);
  });
});
