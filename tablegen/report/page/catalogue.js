// Finding a view in the data that catalogue.py wrote.

const DEFAULTS = { statistic: "S", p: "5", n: "10", alpha: "0.05" };
const ROWS_AROUND = 5;
const MARKS = { series: "s", "monte-carlo": "m", bound: "b" };

async function unpack(base64) {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  const catalogue = await new Response(stream).json();
  for (const { series } of catalogue.statistics) {
    series.forEach((each, i) => {
      if ("aboveLastBy" in each) Object.assign(each, { alphas: series[i - 1].alphas, rows: series[i - 1].rows });
    });
  }
  return catalogue;
}

function nearest(options, wanted) {
  if (options.includes(wanted)) return wanted;
  const gap = (option) => Math.abs(Math.log(parseFloat(option) / parseFloat(wanted)));
  return options.reduce((best, option) => (gap(option) < gap(best) ? option : best));
}

// The stored view that is closest to the wanted one, with the options at each step.
function resolve(catalogue, wanted) {
  const options = {};
  const chosen = {};
  const choose = (name, offered, fallback = DEFAULTS[name]) => {
    options[name] = [...new Set(offered)];
    return (chosen[name] = nearest(options[name], wanted[name] || fallback));
  };
  const named = (list, name) => {
    const found = choose(name, list.map((each) => each.name));
    return list.find((each) => each.name === found);
  };
  const statistic = named(catalogue.statistics, "statistic");
  choose("p", statistic.series.map((each) => each.p));
  const siblings = statistic.series.filter((each) => each.p === chosen.p);
  choose("k", siblings.map((each) => each.k), chosen.p || "3");
  const series = siblings.find((each) => each.k === chosen.k);
  choose("n", series.rows.map((row) => row[0]));
  choose("alpha", series.alphas);
  return { options, chosen, statistic, siblings, series, scale: named(statistic.scales, "scale") };
}

function cellOf(view, series, row, alpha) {
  const stored = series.alphas.includes(alpha) && row[1 + series.alphas.indexOf(alpha)];
  if (!stored) return null;
  const [how, value, level, neighbour, lower] = stored;
  const n = Number(row[0]);
  const [times, over] = ratio(series.factors[view.scale.name] ?? 1);
  const scaled = (number) => {
    if (!number) return null;
    const top = number[0] + number[1] * n * (series.aboveLastBy ?? 0);
    return (top * times) / (number[1] * over * n ** view.scale.power);
  };
  const [method, error = ""] = how.split(", within ");
  const cell = { how, method, error, level, lower, value: scaled(ratio(value)), neighbour: scaled(ratio(neighbour)) };
  const mark = Object.hasOwn(MARKS, method) ? MARKS[method] : "";
  return { ...cell, marks: mark + (cell.neighbour === null ? "" : "?") };
}

// The rows about the chosen one. They go by n, or by k for a statistic without n.
function tableOf(view, everyRow) {
  const { series, chosen } = view;
  const side = chosen.n ? "n" : "k";
  const sources = chosen.n
    ? series.rows.map((row) => [series, row])
    : view.siblings.filter((each) => !each.rows[0][0]).map((each) => [each, each.rows[0]]);
  const rows = sources.map(([each, row]) => ({
    key: row[0] || each.k,
    cells: series.alphas.map((alpha) => cellOf(view, each, row, alpha)),
  }));
  const at = rows.findIndex((row) => row.key === chosen[side]);
  const first = Math.max(0, Math.min(at - ROWS_AROUND, rows.length - 2 * ROWS_AROUND - 1));
  const shown = everyRow ? rows : rows.slice(first, first + 2 * ROWS_AROUND + 1);
  series.alphas.forEach((_, i) => {
    const cells = shown.map((row) => row.cells[i]).filter(Boolean);
    const write = alignedText(cells.map((cell) => cell.value).filter((value) => value !== null));
    for (const cell of cells) cell.text = cell.value === null ? "–" : write(cell.value);
  });
  return { side, alphas: series.alphas, rows: shown, cell: rows[at].cells[series.alphas.indexOf(chosen.alpha)] };
}

// "p = 5 objects, k = 2 ranked"; `set` marks the mathematics.
function settingOf(view, names, set = String, words = String) {
  const { chosen, statistic } = view;
  const told = (name) =>
    chosen[name].includes("=")
      ? words(chosen[name].replace("=", " "))
      : `${set(`${name} = ${chosen[name]}`)} ${statistic.roles[name] ?? ""}`.trim().replace(/s$/, chosen[name] === "1" ? "" : "s");
  return names.filter((name) => chosen[name]).map(told).join(", ");
}

function notesOf(view, table) {
  const cells = table.rows.flatMap((row) => row.cells);
  const marked = (mark) => cells.some((cell) => cell?.marks.includes(mark));
  const worst = (mark) =>
    cells.filter((cell) => cell?.marks.includes(mark)).reduce((a, b) => (Number(b.error) > Number(a.error) ? b : a)).error;
  const estimated = (mark, source) =>
    marked(mark) && `${mark}: not counted, but from ${source}; the estimated error of a level is at most ${worst(mark)}.`;
  return [
    `Reject at this value or ${view.statistic.lowerTail ? "less" : "more"}. In brackets, the level attained.`,
    cells.some((cell) => cell?.value === null) && "A dash: no value reaches the level.",
    cells.includes(null) && "A blank: not stored.",
    estimated("s", "the series"),
    estimated("m", "Monte Carlo"),
    marked("b") && "b: the level is an upper bound, so a less extreme value may reject too.",
    marked("?") && "?: within its error, a nearby value may be the critical one.",
  ].filter(Boolean).join(" ");
}
