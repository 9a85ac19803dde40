// The sentences of the answer and of the table's notes.

const SIDES = { "two-sided": "two-sided", less: "one-sided (less)", greater: "one-sided (greater)" };
const SOURCES = { inversion: "Fourier inversion", series: "a series expansion", "monte-carlo": "simulation" };

// "p = 5 objects, k = 2 ranked"; `set` marks the mathematics.
function settingOf(view, leftOut = [], set = String, words = String) {
  const told = ([name, value]) => {
    if (name === "alternative") return SIDES[value];
    if (LISTS.includes(name)) return words(`${name} ${value}`);
    const role = view.statistic.roles[name] ?? "";
    if (name === "k" && value === view.parameters.p) return `all ${role}`;
    return `${set(`${name} = ${value}`)} ${value === "1" ? role.replace(/s$/, "") : role}`.trim();
  };
  return Object.entries(view.parameters).filter(([name]) => !leftOut.includes(name)).map(told).join(", ");
}

// 1, 2, 3, 5 is "1 to 3, 5".
function runsText(values) {
  const numbers = [...new Set(values.map(Number))].sort((a, b) => a - b);
  const firsts = numbers.filter((x) => !numbers.includes(x - 1));
  const lasts = numbers.filter((x) => !numbers.includes(x + 1));
  return firsts.map((first, i) => (first === lasts[i] ? first : `${first} to ${lasts[i]}`)).join(", ");
}

// Why no study has these parameters, if none has.
function faultOf({ statistic, parameters }) {
  const { p, k, sizes, scores } = parameters;
  const isWhole = (text, least) => /^\d+$/.test(text) && Number(text) >= least;
  const tooFew = NUMBERS.find((name) => parameters[name] && !isWhole(parameters[name], statistic.least[name]));
  if (tooFew) return `${tooFew} must be a whole number, at least ${statistic.least[tooFew]}`;
  if (p && Number(k) > Number(p)) return `${k} of ${p} objects cannot be ranked`;
  if (p && scores?.split(",").length > Number(p)) return `there are more points than the ${p} objects`;
  const groups = sizes ? sizes.split(",") : [];
  if (!groups.every((size) => isWhole(size, 1))) return "each size must be a whole number, at least 1";
  if (sizes && statistic.twoGroupsOnly && groups.length !== 2) return "this test compares two groups";
  return groups.length === 1 ? "give the sizes of two or more groups" : "";
}

// For each number of groups: the size up to which every design is stored, and those beyond it.
function designsText(statistic, texts) {
  const designs = texts.map((text) => text.split(",").map(Number));
  const told = [...new Set(designs.map((sizes) => sizes.length))].sort((a, b) => a - b).map((groups) => {
    const own = designs.filter((sizes) => sizes.length === groups);
    const beyond = (most) => own.filter((sizes) => Math.max(...sizes) > most);
    const possible = (most) => (statistic.sizesInAnyOrder ? own[0].reduce((count, _, i) => (count * (most + i)) / (i + 1), 1) : most ** groups);
    let most = 0;
    while (own.length - beyond(most + 1).length === possible(most + 1)) most += 1;
    const equal = beyond(most).filter((sizes) => new Set(sizes).size === 1);
    const others = beyond(most).filter((sizes) => !equal.includes(sizes));
    const kinds = [
      most && `any sizes up to ${most}`,
      equal.length && `equal sizes ${runsText(equal.map(([size]) => size))}`,
      others.length && (others.length > 3 ? `${others.length} other designs` : `sizes ${others.join(" or ")}`),
    ];
    return `${groups} groups of ${kinds.filter(Boolean).join(", and ")}`;
  });
  return told.join("; ");
}

function storedText({ statistic, lacking, matches }) {
  const values = [...new Set(matches.map((each) => each.parameters[lacking]))];
  if (NUMBERS.includes(lacking)) return `${lacking} = ${runsText(values)}`;
  return lacking === "sizes" ? designsText(statistic, values) : `${lacking} ${values.join("; ")}`;
}

function sidesText({ directions: { less, greater } }) {
  return less && `“Less” asks whether ${less}; “greater”, whether ${greater}.`;
}

function commandText({ statistic, parameters, alpha }) {
  const flags = Object.entries({ ...parameters, alpha }).map(([name, value]) => `--${name} ${value.includes(";") ? `'${value}'` : value}`);
  return `tablegen lookup ${statistic.name} ${flags.join(" ")}`;
}

function levelText(cell) {
  if (cell.value === null) {
    const last = cell.neighbour === null ? "" : ` Within that error, the most extreme value, ${valueText(cell.neighbour)}, may reach alpha.`;
    return `Method: ${cell.how}.${last}`;
  }
  const level = cell.lower ? `between ${cell.lower} and ${cell.level}` : cell.level;
  const way = cell.neighbour > cell.value ? "large" : "small";
  const doubt = cell.neighbour === null ? "" : ` Within that error, the value may be as ${way} as ${valueText(cell.neighbour)}.`;
  const proven = cell.marks.includes("b") ? " A less extreme value may reach alpha too." : "";
  return `The attained level is ${level} (${cell.how}).${doubt}${proven}`;
}

function methodText({ method, level }) {
  if (Object.hasOwn(SOURCES, method)) return `This was not counted, but estimated by ${SOURCES[method]}.`;
  if (method === "bound") return "This is a proven bound, not a count.";
  return level === undefined || method === "exact" ? "This is exact: every possible outcome was counted." : "";
}

function meaningText({ statistic, parameters }, cell) {
  const how = statistic.counted ? methodText(cell) : "This was computed from the formula for normal data.";
  if (cell.value === null) return `No result is rare enough: take a larger sample, or a larger α. ${how}`;
  const percent = Number((100 * Number(cell.level.replace("<", ""))).toPrecision(3));
  const about = cell.method === "bound" || cell.level.startsWith("<") ? "at most about" : "about";
  return (
    `If your value is that extreme, conclude that ${statistic.directions[parameters.alternative] ?? statistic.conclusion}; chance alone goes so far ${about} ${percent}% of the time. ` +
    `If it is not, the data leave the question open. ${how}`
  );
}

function notesOf(table) {
  const cells = table.rows.flatMap((row) => row.cells);
  const marked = (mark) => cells.some((cell) => cell?.marks.includes(mark));
  const estimates = cells.filter((cell) => cell?.isEstimate);
  const worst = estimates.map((cell) => cell.error).sort((a, b) => b - a)[0];
  const sources = [...new Set(estimates.map((cell) => SOURCES[cell.method]))].join(" or ");
  const ends = cells.find((cell) => cell?.ends.length)?.ends ?? [];
  return [
    ends.length === 2 && "Reject at either value or beyond it. In brackets, the level attained by both ends together.",
    ends.length === 1 && `Reject at this value or ${ends[0].isUpper ? "more" : "less"}. In brackets, the level attained.`,
    cells.some((cell) => cell?.value === null) && "A dash: no value reaches the level.",
    cells.includes(null) && "A blank: not stored.",
    sources && `In italics: not counted, but estimated by ${sources}; the error of a level is at most ${worst}.`,
    marked("b") && "b: the level is an upper bound, so a less extreme value may reject too.",
    marked("?") && "?: within its error, a nearby value may be the critical one.",
  ].filter(Boolean).join(" ");
}
