// What the stored critical values say of a value that the user typed.

const SLACK = 1e-12; // for the rounding of floats

// Whether the typed value `may` reach a cell's region, and whether it `must`, however it was rounded.
function reachOf(cell, typed, gap) {
  const tests = cell.ends.map((end) => {
    const beyond = (start) => (end.isUpper ? typed.value - start : start - typed.value);
    const slack = SLACK * Math.abs(end.value);
    const may = (start) => beyond(start) + typed.rounding >= -slack;
    // No value lies within a gap short of a critical one; and this page's own figure stands for it.
    const isAsPrinted = (start) => typed.decimals >= printedDecimals(start) && may(start);
    const must = (start) => {
      const least = beyond(start) - typed.rounding;
      return least >= -slack || (may(start) && least > slack - gap) || isAsPrinted(start);
    };
    const starts = [end.value, end.neighbour ?? end.value];
    return { may: starts.some(may), must: starts.every(must), byRounding: may(end.value) && !must(end.value) };
  });
  const any = (name) => tests.some((test) => test[name]);
  return { cell, may: any("may"), must: any("must"), byRounding: any("byRounding") };
}

function significanceText(view, within, above) {
  const alpha = Number(view.alpha);
  const level = `at the ${Number((100 * alpha).toPrecision(12))}% level`;
  if (within && Number(within) <= alpha) return `is significant ${level}`;
  return above && Number(above) >= alpha ? `is not significant ${level}` : `may or may not be significant ${level}`;
}

// The parts of the sentence. `symbol` makes the scale's symbol.
function ownValueParts(view, text, symbol) {
  const typed = typedNumber(text);
  if (!typed) return [`“${text}” is not a plain number. Type one such as 1234.5.`];
  const yours = ["Your ", symbol(), ` = ${text} `];
  const { low, high, gap } = spanOf(view);
  const slack = typed.rounding + SLACK * Math.abs(typed.value);
  if (typed.value < low - slack || typed.value > high + slack) {
    const where = high === Infinity ? `is at least ${valueText(low)}` : `lies between ${valueText(low)} and ${valueText(high)}`;
    return [...yours, `cannot occur: ${view.statistic.counted ? "without ties, " : ""}`, symbol(), ` ${where} here.`];
  }
  // By falling alpha. Falling short of a bound does not show that p is larger.
  const reaches = view.series.alphas.flatMap((alpha) => cellOf(view, view.row, alpha) ?? []).map((cell) => reachOf(cell, typed, gap));
  const within = reaches.findLast((each) => each.must)?.cell.alpha;
  const above = reaches.find((each) => !each.may && each.cell.method !== "bound")?.cell.alpha;
  const range = within ? `${above ? `${above} < ` : ""}p ≤ ${within}` : above && `p > ${above}`;
  const open = reaches.filter((each) => each.may && !each.must);
  const unproven = reaches.find((each) => !each.may);
  const sentences = [
    `${significanceText(view, within, above)}${range ? `: ${range}` : ""}.`,
    open.some((each) => each.byRounding) && "It may have been rounded from either side of a critical value: give more decimals.",
    open.some((each) => !each.byRounding) && "The error of the estimate leaves it on either side of a critical value.",
    unproven?.cell.method === "bound" && `The bound does not show that p ≤ ${unproven.cell.alpha}.`,
  ];
  return [...yours, sentences.filter(Boolean).join(" ")];
}
