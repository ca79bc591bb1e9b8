"use strict";
// Repeats the leaderboard's means for the cases that the filters leave; a browser test holds the two equal.
const data = JSON.parse(document.getElementById("campaign").textContent);
const form = document.getElementById("filters");
const output = document.getElementById("filtered");
const mean = values => values.reduce((sum, value) => sum + value, 0) / values.length;
const has = (values, model) => Object.hasOwn(values, model);

function chosen(item) {
  const value = name => form.elements[name].value;
  const within = (number, from, to) =>
    (from === "" || (number !== null && number >= Number(from))) && (to === "" || (number !== null && number <= Number(to)));
  return within(item.ap, value("apFrom"), value("apTo")) && within(item.f107, value("f107From"), value("f107To"))
    && ["", item.category].includes(value("category")) && ["", item.satellite].includes(value("satellite"));
}

function average(cases, table, model, metric) {
  const [forward, back] = data.inLog.includes(metric) ? [value => Math.log(Math.max(value, data.tinyLoss)), Math.exp] : [Number, Number];
  const column = [...table.metrics].sort().indexOf(metric);
  const events = new Map();
  for (const item of cases) events.set(item.event, [...(events.get(item.event) ?? []), forward(item.tables[table.key][model][column])]);
  return back(mean([...events.values()].map(mean)));
}

function leaderboard(cases, table) {
  const withModel = model => cases.filter(item => has(item.tables[table.key], model));
  const models = [...new Set(cases.flatMap(item => Object.keys(item.tables[table.key])))];
  const ranked = models.filter(model => withModel(model).length / cases.length >= data.leastCoverage);
  const shared = cases.filter(item => ranked.every(model => has(item.tables[table.key], model)));
  const rows = models.map(model => {
    const isRanked = ranked.includes(model) && shared.length > 0;
    const own = isRanked ? shared : withModel(model);
    const isApart = data.seeingObservations.includes(model);
    return { model, isRanked, isApart, cases: own.length, values: table.metrics.map(metric => average(own, table, model, metric)) };
  });
  rows.sort((a, b) => b.isRanked - a.isRanked || a.isApart - b.isApart || a.values[0] - b.values[0]);
  // The methods that see recent observations have places of their own.
  return rows.map(row => ({ ...row, place: rows.filter(other => other.isApart === row.isApart).indexOf(row) + 1 }));
}

function addRow(section, tag, texts) {
  const row = section.insertRow();
  texts.forEach((text, index) => row.append(Object.assign(document.createElement(tag), { textContent: text, className: index < 2 ? "label" : "" })));
  return row;
}

function update() {
  const shown = data.cases.map(chosen);
  for (const dot of document.querySelectorAll("[data-case]")) dot.classList.toggle("filtered-out", !shown[dot.dataset.case]);
  document.querySelectorAll("td a").forEach((link, index) => { link.closest("tr").hidden = !shown[index]; });
  const table = data.tables.find(item => item.key === form.elements.table.value);
  const cases = data.cases.filter((item, index) => shown[index] && has(item.tables, table.key));
  output.querySelector(".title").textContent = `${table.title}: ${cases.length} of ${data.cases.length} cases`;
  const element = output.querySelector("table");
  element.replaceChildren();
  addRow(element.createTHead(), "th", ["#", "Model", ...table.metrics.map(metric => data.labels[metric]), "Cases"]);
  const body = element.createTBody();
  leaderboard(cases, table).forEach(row => {
    const name = row.isApart ? `${row.model} (sees observations)` : row.model;
    const cells = addRow(body, "td", [row.isRanked ? row.place : "–", name, ...row.values.map(value => row.isRanked ? value.toFixed(3) : "–"), row.cases]).cells;
    cells[1].prepend(document.createElement("i"));
    cells[1].firstChild.style.background = data.colours[row.model];
  });
  form.hidden = output.hidden = false;
}

form.addEventListener("input", update);
form.addEventListener("reset", () => setTimeout(update));
form.addEventListener("submit", event => event.preventDefault());
update();
