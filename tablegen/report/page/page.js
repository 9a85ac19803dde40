// The controls, the answer and the address. Whatever comes from a table or the address is set as text.

const CONTROLS = ["statistic", "p", "k", "n", "alpha", "scale"];
const SCALE_NAMES = { S: "S, sum of squares", "chi-square": "Friedman's chi-square", W: "Kendall's W", total: "Totals", mean: "Mean ranks" };

const byId = (id) => document.getElementById(id);
const catalogue = await unpack(byId("data").textContent);
let view;
let table;

function element(tag, text, properties = {}) {
  return Object.assign(document.createElement(tag), { textContent: text }, properties);
}

// The only markup in the data, and tablegen's own.
function symbol() {
  return element("span", "", { innerHTML: view.scale.html });
}

function optionText(name, option) {
  if (name === "statistic") return `${catalogue.statistics.find((each) => each.name === option).question} (${option})`;
  if (name === "scale") return option === "mean" && view.chosen.k !== view.chosen.p ? "Mean scores" : SCALE_NAMES[option];
  return name === "k" && option === view.chosen.p ? `${option} (all)` : option;
}

function drawControls() {
  for (const name of CONTROLS) {
    const select = byId(name);
    const options = view.options[name].map((value) => new Option(optionText(name, value), value));
    // Left alone if it is unchanged, so that typing "12" into it is not cut short after "1".
    if (options.map((option) => option.outerHTML).join("") !== select.innerHTML) select.replaceChildren(...options);
    select.value = view.chosen[name];
    select.parentElement.hidden = !view.chosen[name];
    if (name.length === 1) {
      const role = view.statistic.roles[name] ?? "design";
      select.previousElementSibling.textContent = `${role[0].toUpperCase()}${role.slice(1)}, ${name}`;
    }
  }
}

function levelText(cell) {
  if (!cell) return "";
  if (cell.value === null) {
    const last = cell.neighbour === null ? "" : ` Within that error, the most extreme value, ${valueText(cell.neighbour)}, may reach alpha.`;
    return `Method: ${cell.how}.${last}`;
  }
  const level = cell.lower ? `between ${cell.lower} and ${cell.level}` : cell.level;
  const way = cell.neighbour > cell.value ? "large" : "small";
  const doubt = cell.neighbour === null ? "" : ` Within that error, the value may be as ${way} as ${valueText(cell.neighbour)}.`;
  const proven = cell.method === "bound" && !cell.lower ? " A less extreme value may reach alpha too." : "";
  return `The attained level is ${level} (${cell.how}).${doubt}${proven}`;
}

function drawAnswer() {
  const { cell } = table;
  const { statistic, chosen } = view;
  byId("setting").textContent = `${statistic.question} For ${settingOf(view, ["p", "k", "n"])}, at α = ${chosen.alpha}:`;
  if (cell && cell.value !== null) {
    const relation = statistic.lowerTail ? " ≤ " : " ≥ ";
    byId("verdict").replaceChildren("Reject when ", symbol(), relation, element("b", valueText(cell.value)));
  } else {
    byId("verdict").textContent = cell ? "No attainable value reaches this level." : "This level is not stored for this size.";
  }
  byId("level").textContent = levelText(cell);
  byId("definition").textContent = `${statistic.name}: ${statistic.definition}.`;
}

function drawRow(body, row) {
  const isChosen = row.key === view.chosen[table.side];
  const line = Object.assign(body.insertRow(), { className: isChosen ? "chosen" : "" });
  line.append(element("th", row.key, { scope: "row" }));
  row.cells.forEach((cell, i) => {
    const chosen = isChosen && table.alphas[i] === view.chosen.alpha ? "chosen" : "";
    const value = element("td", cell?.text ?? "", { className: chosen });
    if (cell?.marks) value.append(element("sup", cell.marks));
    line.append(value, element("td", cell?.level ? `(${cell.level})` : "", { className: `level ${chosen}` }));
  });
}

function drawTable() {
  const setting = settingOf(view, ["p", "k"].filter((name) => name !== table.side));
  byId("caption").replaceChildren("Critical values of ", symbol(), setting && ` for ${setting}`);
  const grid = byId("table");
  grid.replaceChildren();
  const headings = table.alphas.map((alpha) => element("th", `α = ${alpha}`, { colSpan: 2, scope: "col" }));
  grid.createTHead().insertRow().append(element("th", table.side, { scope: "col" }), ...headings);
  const body = grid.createTBody();
  for (const row of table.rows) drawRow(body, row);
  byId("notes").textContent = notesOf(view, table);
  const chosen = grid.querySelector("td.chosen");
  byId("scroller").scrollLeft = chosen.offsetLeft - byId("scroller").clientWidth / 3;
}

function draw(wanted) {
  view = resolve(catalogue, wanted);
  table = tableOf(view, byId("all").checked);
  drawControls();
  drawAnswer();
  drawTable();
  byId("status").textContent = "";
  byId("to-copy").hidden = true;
}

// A view other than the one asked for must not pass unnoticed.
function tellOfSubstitutes(wanted, names) {
  const lacking = names.filter((name) => wanted[name] && view.chosen[name] && wanted[name] !== view.chosen[name]);
  const asked = lacking.map((name) => `${name} = ${wanted[name]}`).join(", ");
  byId("substitution").textContent = `This page has no ${asked} here, and shows the nearest that it has.`;
  byId("substitution").hidden = !lacking.length;
}

function address() {
  const pairs = Object.entries({ ...view.chosen, rows: byId("all").checked ? "all" : "" });
  return `#${new URLSearchParams(pairs.filter(([, value]) => value))}`;
}

function followAddress() {
  const wanted = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  byId("all").checked = wanted.rows === "all";
  draw(wanted);
  tellOfSubstitutes(wanted, CONTROLS);
}

function followControls({ target }) {
  const wanted = Object.fromEntries(CONTROLS.map((name) => [name, byId(name).value]));
  const ranksAll = view.chosen.k === view.chosen.p;
  const next = catalogue.statistics.find((each) => each.name === wanted.statistic);
  const meansOther = next.roles.k !== view.statistic.roles.k;
  if (meansOther || (ranksAll && target.id !== "k")) wanted.k = "";
  draw(wanted);
  tellOfSubstitutes(wanted, ["p", "k", "n", "alpha"]);
  history.replaceState(null, "", address());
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

byId("choices").addEventListener("change", followControls);
byId("all").addEventListener("change", followControls);
byId("copy-csv").addEventListener("click", () => copy(csvOf(view, table)));
byId("copy-latex").addEventListener("click", () => copy(latexOf(view, table)));
byId("copy-link").addEventListener("click", () => copy(new URL(address(), location.href).href));
byId("print").addEventListener("click", () => print());
addEventListener("hashchange", followAddress);
byId("loading").hidden = true;
byId("book").hidden = false;
followAddress();
