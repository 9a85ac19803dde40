// The controls, the answer and the table. Whatever comes from a table or the address is set as text.

const CONTROLS = ["statistic", ...PARAMETERS, "alpha", "scale", "value"];
const LIST_LABELS = { scores: "Points of the best places", sizes: "Sizes of the groups", blocks: "Blocks" };

const byId = (id) => document.getElementById(id);
const catalogue = await unpack(byId("data").textContent);
const capitalized = (text) => text[0].toUpperCase() + text.slice(1);
// What the user entered. It is kept whether or not it is stored.
let inputs;
let entered = {};
let view;
let table;
let beingTyped = null;

function element(tag, text, properties = {}) {
  return Object.assign(document.createElement(tag), { textContent: text }, properties);
}

// For the records' own words and symbols, which are the only markup in the data.
function markup(html) {
  return element("span", "", { innerHTML: html });
}

function show(id, ...parts) {
  byId(id).replaceChildren(...parts.filter(Boolean));
  byId(id).hidden = !parts.some(Boolean);
}

function offer(id, pairs) {
  const options = pairs.map(([value, text]) => new Option(text, value));
  if (options.map((option) => option.outerHTML).join("") !== byId(id).innerHTML) byId(id).replaceChildren(...options);
}

function drawControls() {
  const { statistic, scale, series } = view;
  const alphas = [...new Set([...(series ?? statistic.series[0]).alphas, inputs.alpha])].sort((a, b) => b - a);
  offer("alpha", alphas.map((alpha) => [alpha, alpha]));
  offer("scale", statistic.scales.map((each) => [each.name, each.title]));
  for (const name of CONTROLS) {
    const text = name === "scale" ? scale.name : inputs[name];
    if (byId(name).value !== text) byId(name).value = text;
  }
  for (const name of PARAMETERS) {
    byId(name).parentElement.hidden = !statistic.fields.includes(name);
    byId(name).disabled = NUMBERS.includes(name) && !(name in view.parameters);
  }
  const label = (name, ...parts) => byId(name).previousElementSibling.replaceChildren(...parts);
  for (const name of NUMBERS) label(name, `${capitalized(statistic.roles[name] ?? "size")}, ${name}`);
  for (const name of LISTS) label(name, statistic.fields.includes("k") ? `Or: ${LIST_LABELS[name].toLowerCase()}` : LIST_LABELS[name]);
  label("value", "Your own ", markup(scale.html), ", if you have it");
  byId("k").placeholder = statistic.fields.includes("p") ? "all" : "";
  byId("scale").parentElement.hidden = statistic.scales.length < 2;
  byId("all").checked = inputs.rows === "all";
}

function region(cell, scale) {
  const ends = cell.ends.map((end) => {
    const relation = element("span", "", { className: "relation" });
    relation.append(markup(scale.html), end.isUpper ? " ≥ " : " ≤ ", element("b", valueText(end.value)));
    return relation;
  });
  return ends.flatMap((end, i) => (i ? [" or ", end] : [end]));
}

function drawLack() {
  const { lacking, parameters } = view;
  const fault = faultOf(view);
  if (fault) {
    show("verdict", `This design is impossible: ${fault}.`);
    return show("meaning");
  }
  const isBlank = lacking && !parameters[lacking];
  show("verdict", isBlank ? `Enter ${lacking}.` : "This is not stored.");
  const stored = lacking ? storedText(view) : `α = ${view.series.alphas.filter((alpha) => cellOf(view, view.row, alpha)).join(", ")}`;
  const command = isBlank ? [] : [" For others, run ", element("code", commandText(view)), "."];
  show("meaning", `Here the page has ${stored}.`, ...command);
}

function drawAnswer() {
  const { statistic, scale, row, alpha } = view;
  const cell = row && cellOf(view, row, alpha);
  const isComplete = Object.values(view.parameters).every(Boolean) && !faultOf(view);
  show("test", statistic.test);
  show("setting", element("b", statistic.question), isComplete && ` For ${settingOf(view)}, at α = ${alpha}:`);
  const others = cell?.ends.length ? statistic.scales.filter((each) => each !== scale) : [];
  show("scales", ...others.flatMap((other, i) => [i ? "; or " : "That is, ", ...region(cellOf(view, row, alpha, other), other)]), others.length && ".");
  show("level", cell && levelText(cell));
  if (cell) {
    show("verdict", ...(cell.ends.length ? ["Reject when ", ...region(cell, scale)] : ["No attainable value reaches this level."]));
    show("meaning", meaningText(view, cell));
  } else {
    drawLack();
  }
  const own = row && inputs.value.trim();
  show("own", ...(own ? ownValueParts(view, own, () => markup(scale.html)) : []));
  show("sides", sidesText(statistic));
  const points = view.series?.points && ` Here each judge gives the points ${view.series.points}, from best to worst.`;
  show("scoring", element("b", "How to score. "), markup(statistic.scoring), points && element("b", points));
  show("definition", element("b", "How to compute. "), markup(statistic.formula));
}

function drawRow(body, row) {
  const isChosen = row.key === view.row?.key;
  const line = Object.assign(body.insertRow(), { className: isChosen ? "chosen" : "" });
  line.append(element("th", row.key, { scope: "row" }));
  row.cells.forEach((cell, i) => {
    const pair = [element("td", cell?.text ?? ""), element("td", cell?.level ? `(${cell.level})` : "", { className: "level" })];
    if (cell?.marks) pair[0].append(element("sup", cell.marks));
    for (const each of pair) {
      each.dataset.column = i;
      each.classList.toggle("chosen", isChosen && table.alphas[i] === view.alpha);
      each.classList.toggle("estimate", Boolean(cell?.isEstimate));
    }
    line.append(...pair);
  });
}

// Leave out whole columns, from the farthest from the chosen one, until the rest fit.
function fitColumns() {
  if (!table) return;
  const grid = byId("table");
  const chosen = Math.max(0, table.alphas.indexOf(view.alpha));
  const spare = [...table.alphas.keys()].sort((a, b) => Math.abs(a - chosen) - Math.abs(b - chosen) || b - a).slice(1);
  for (const cell of grid.querySelectorAll(".left-out")) cell.classList.remove("left-out");
  while (spare.length && grid.offsetWidth > byId("listing").clientWidth) {
    for (const cell of grid.querySelectorAll(`[data-column="${spare.pop()}"]`)) cell.classList.add("left-out");
  }
  byId("narrow").hidden = spare.length === table.alphas.length - 1;
}

function drawTable() {
  table = view.series && tableOf(view, inputs.rows === "all");
  byId("listing").hidden = !table;
  if (!table) return;
  const setting = settingOf(view, [table.side]);
  const caption = () => [`${view.statistic.test}: critical values of `, markup(view.scale.html), setting && `, ${setting}`];
  show("caption", ...caption());
  const grid = byId("table");
  grid.replaceChildren();
  const headings = table.alphas.map((alpha, i) => {
    const heading = element("th", `α = ${alpha}`, { colSpan: 2, scope: "col" });
    heading.dataset.column = i;
    if (view.parameters.alternative === "two-sided") heading.append(element("small", `one-sided ${alpha / 2}`));
    return heading;
  });
  // On paper the caption and the notes are a part of the head, which every sheet repeats.
  const title = Object.assign(grid.createTHead().insertRow(), { className: "on-paper" }).insertCell();
  title.append(...caption(), element("small", notesOf(table)));
  grid.tHead.insertRow().append(element("th", table.side, { scope: "col" }), ...headings);
  title.colSpan = 1 + 2 * headings.length;
  const body = grid.createTBody();
  for (const row of table.rows) drawRow(body, row);
  show("notes", notesOf(table));
  fitColumns();
}

function draw() {
  view = resolve(catalogue, inputs);
  drawControls();
  drawAnswer();
  drawTable();
  byId("status").textContent = "";
  byId("to-copy").hidden = true;
}

// An entry is remembered by its meaning: k counts places in one test, and groups in another.
function meaningOf(name, statistic) {
  if (name === "k") return `k ${statistic.roles.k}`;
  return ["value", "scale"].includes(name) ? `${name} of ${statistic.name}` : name;
}

function remember(names) {
  for (const name of names) entered[meaningOf(name, view.statistic)] = inputs[name];
}

function followAddress() {
  const address = location.hash.slice(1) || location.search.slice(1);
  const link = readAddress(catalogue, address);
  [inputs, entered, beingTyped] = [link.inputs, {}, null];
  draw();
  const given = new URLSearchParams(address);
  remember([...Object.keys(view.parameters), "alpha", "scale", "value", "rows"].filter((name) => given.has(name)));
  if (inputs.k === inputs.p && view.statistic.fields.includes("p")) changed("k", "");
  show("substitution", link.passedOver.length && `This page cannot use ${link.passedOver.join(", ")} in the link, and passed it over.`);
}

function changed(name, text) {
  if (name === "statistic") {
    const statistic = findStatistic(catalogue, text);
    const starts = Object.entries(startingInputs(statistic));
    inputs = Object.fromEntries(starts.map(([each, start]) => [each, entered[meaningOf(each, statistic)] ?? start]));
  } else {
    inputs[name] = text;
    // Converted, a rounded value would claim decimals that it does not have.
    if (name === "scale") inputs.value = "";
    remember([name, "value"]);
  }
  draw();
}

// Each change is a step of the browser's history, but the digits of one number share a step.
function followControl({ target }) {
  const text = target.id === "all" ? (target.checked ? "all" : "") : target.value;
  changed(target.id === "all" ? "rows" : target.id, text);
  show("substitution");
  history[beingTyped === target ? "replaceState" : "pushState"](null, "", addressOf(view, inputs));
  beingTyped = target.matches("#choices input") ? target : null;
}

async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    byId("status").textContent = "Copied.";
  } catch {
    // Browsers withhold the clipboard from pages that are served without HTTPS.
    Object.assign(byId("to-copy"), { value: text, hidden: false }).select();
    byId("status").textContent = "Copy the selected text below.";
  }
}

offer("statistic", catalogue.statistics.map((each) => [each.name, each.test]));
offer("alternative", Object.entries(SIDES).map(([name, text]) => [name, capitalized(text)]));
byId("choices").addEventListener("input", followControl);
byId("choices").addEventListener("change", () => (beingTyped = null));
byId("choices").addEventListener("submit", (event) => event.preventDefault());
// The wheel scrolls the page. Over a number that has the focus, it would change the number.
byId("choices").addEventListener("wheel", ({ target }) => target.type === "number" && target.blur(), { passive: true });
byId("all").addEventListener("input", followControl);
byId("copy-csv").addEventListener("click", () => copy(csvOf(view, table)));
byId("copy-latex").addEventListener("click", () => copy(latexOf(view, table)));
byId("copy-link").addEventListener("click", () => copy(new URL(addressOf(view, inputs), location.href).href));
byId("print").addEventListener("click", () => print());
addEventListener("hashchange", followAddress);
addEventListener("resize", fitColumns);
byId("loading").hidden = true;
byId("book").hidden = false;
followAddress();
