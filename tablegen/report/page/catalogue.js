// Finding a view in the data that catalogue.py wrote.

const NUMBERS = ["p", "k", "n"];
const LISTS = ["scores", "sizes", "blocks"];
const PARAMETERS = ["p", "k", ...LISTS, "n", "alternative"];
const ROWS_AROUND = 5;

async function unpack(base64) {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).json();
}

// Every stored row of a statistic, with its parameters.
function entriesOf(statistic) {
  statistic.entries ??= statistic.series.flatMap((series) =>
    series.rows.map((row) => ({ series, row, parameters: { ...series.held, [series.side]: row.key } })),
  );
  return statistic.entries;
}

// A list takes the place of the numbers that it implies.
function usedFields(statistic, inputs) {
  const has = (name) => statistic.fields.includes(name);
  const list = LISTS.find((name) => has(name) && (inputs[name] || !has("k")));
  const implied = !list ? [] : list === "sizes" ? ["k", "n"] : ["k"];
  return statistic.fields.filter((name) => (LISTS.includes(name) ? name === list : !implied.includes(name)));
}

// What was typed, in the spelling of the tables.
function parametersOf(statistic, inputs) {
  const spelt = (name) => {
    const text = inputs[name].trim();
    if (name === "k" && !text && statistic.fields.includes("p")) return spelt("p");
    if (NUMBERS.includes(name)) return text && String(Number(text));
    if (name === "blocks") return text.replaceAll(" ", "");
    if (name === "alternative") return text;
    const items = text.split(/(?:[\s,;x×&]|and|by|vs\.?)+/i).filter(Boolean).map((item) => (/^\d+$/.test(item) ? item.replace(/^0+(?=.)/, "") : item));
    return (name === "sizes" && statistic.sizesInAnyOrder ? items.sort((a, b) => a - b) : items).join(",");
  };
  return Object.fromEntries(usedFields(statistic, inputs).map((name) => [name, spelt(name)]));
}

// The stored row for these inputs. Without one, the first parameter that is not stored,
// and the rows that match all before it.
function resolve(catalogue, inputs) {
  const statistic = catalogue.statistics.find((each) => each.name === inputs.statistic);
  const scale = statistic.scales.find((each) => each.name === inputs.scale) ?? statistic.scales[0];
  const parameters = parametersOf(statistic, inputs);
  const view = { statistic, scale, parameters, alpha: inputs.alpha };
  const names = Object.keys(parameters).sort((a, b) => (b === "alternative") - (a === "alternative"));
  let matches = entriesOf(statistic).filter((each) => names.every((name) => name in each.parameters));
  for (const name of names) {
    const closer = matches.filter((each) => each.parameters[name] === parameters[name]);
    if (!closer.length) {
      const series = matches[0]?.series;
      const isNear = name === series?.side && name !== "sizes";
      return { ...view, lacking: name, matches, series: isNear ? series : undefined };
    }
    matches = closer;
  }
  return { ...view, series: matches[0].series, row: matches[0].row };
}

// What takes the statistic to a scale: a factor and an offset.
function unitsOf({ statistic }, row, scale) {
  return (row.units?.[statistic.scales.indexOf(scale) - 1] ?? [1, 0]).map(ratio);
}

// The range of the chosen row's values on the scale, and a gap within which no two of them lie.
function spanOf(view) {
  const [factor, offset] = unitsOf(view, view.row, view.scale);
  const [least, greatest, gap] = view.row.span.map(ratio);
  const ends = [least ?? [-Infinity, 1], greatest ?? [Infinity, 1]].map((end) => quotient(sum(product(end, factor), offset)));
  return { low: Math.min(...ends), high: Math.max(...ends), gap: Math.abs(quotient(product(gap, factor))) };
}

// A cell's `ends` are where the rejection region begins, on the scale: one, two or none.
function cellOf(view, row, alpha, scale = view.scale) {
  const { series } = view;
  const stored = row.cells[series.alphas.indexOf(alpha)];
  if (!stored) return null;
  const [how, value, level, neighbour, lower] = stored;
  const [factor, offset] = unitsOf(view, row, scale);
  const scaled = (number) => (number ? quotient(sum(product(number, factor), offset)) : null);
  const mirrored = (number) => number && sum(ratio(row.twiceCentre), product(number, [-1, 1]));
  const end = (place, isUpper) => ({ value: scaled(place(ratio(value))), neighbour: scaled(place(ratio(neighbour))), isUpper });
  const printed = end((number) => number, series.lowerTail === factor[0] < 0);
  const ends = "twiceCentre" in row ? [printed, end(mirrored, !printed.isUpper)] : [printed];
  const [method, error = ""] = how.split(", within ");
  return {
    ...printed,
    ...{ alpha, how, method, error, level, lower },
    ends: printed.value === null ? [] : ends.sort((a, b) => a.isUpper - b.isUpper),
    isEstimate: method in SOURCES,
    marks: (method === "bound" && !lower && level ? "b" : "") + (printed.neighbour === null ? "" : "?"),
  };
}

// The rows about the chosen one.
function tableOf(view, everyRow) {
  const { side, alphas, rows } = view.series;
  const wanted = view.parameters[side];
  const at = view.row ? rows.indexOf(view.row) : rows.filter((row) => Number(row.key) < Number(wanted)).length;
  const first = Math.max(0, Math.min(at - ROWS_AROUND, rows.length - 2 * ROWS_AROUND - 1));
  const shown = (everyRow ? rows : rows.slice(first, first + 2 * ROWS_AROUND + 1)).map((row) => ({
    key: row.key,
    cells: alphas.map((alpha) => cellOf(view, row, alpha)),
  }));
  alphas.forEach((_, i) => {
    const cells = shown.map((row) => row.cells[i]).filter(Boolean);
    const write = alignedText(cells.flatMap((cell) => cell.ends.map((end) => end.value)));
    for (const cell of cells) {
      const [low, high] = cell.ends.map((end) => write(end.value));
      cell.text = low === `-${high}` ? `±${high}` : [low ?? "–", high].filter(Boolean).join(", ");
    }
  });
  return { side, alphas, rows: shown };
}
