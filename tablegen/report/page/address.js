// The part of the address after #, which names a view.

const DEFAULTS = { statistic: "", p: "5", k: "", scores: "", sizes: "", blocks: "", n: "10", alternative: "two-sided", alpha: "0.05", scale: "", value: "", rows: "" };

function addressOf(view, inputs) {
  const typed = Object.keys(view.parameters).map((name) => [name, inputs[name] || view.parameters[name]]);
  const { alpha, value, rows } = inputs;
  const pairs = [["statistic", view.statistic.name], ...typed, ...Object.entries({ alpha, scale: view.scale.name, value, rows })];
  return `#${new URLSearchParams(pairs.filter(([, text]) => text))}`.replaceAll("%2C", ",");
}

// What to show of a statistic where nothing was entered: a stored row near the usual sizes.
function startingInputs(statistic) {
  const inputs = { ...DEFAULTS, statistic: statistic.name, ...statistic.start };
  return inputs.k === inputs.p && statistic.fields.includes("p") ? { ...inputs, k: "" } : inputs;
}

function findStatistic(catalogue, name) {
  const spelt = (text) => text.toLowerCase().replaceAll("-", "_");
  const { statistics } = catalogue;
  return statistics.find((each) => each.name === name) ?? statistics.find((each) => [each.name, ...each.aliases].map(spelt).includes(spelt(name)));
}

// Links of earlier pages have a list in k, and equal sizes may be given as k and n.
function withLists(statistic, given) {
  const { k, n, ...rest } = given;
  const [name, list] = (k ?? "").split("=");
  if (list && LISTS.includes(name)) return { ...rest, ...(n && { n }), [name]: list };
  const onlySizes = statistic.fields.includes("sizes") && !statistic.fields.includes("k");
  if (onlySizes && !given.sizes && n && /^\d\d?$/.test(k)) return { ...rest, sizes: Array(Number(k)).fill(n).join(",") };
  return given;
}

// The input that a parameter of a link stands for, if it can be used.
function inputFor(statistic, name, text) {
  if (name === "statistic") return statistic.name;
  if (name === "alpha") {
    const level = text.endsWith("%") ? text.slice(0, -1) / 100 : Number(text);
    return level > 0 && level < 1 ? String(Number(level.toPrecision(12))) : undefined;
  }
  if (name === "scale") return statistic.scales.find((each) => each.name.toLowerCase() === text.toLowerCase())?.name;
  if (name === "value" || (name === "rows" && text === "all")) return text;
  if (!statistic.fields.includes(name)) return undefined;
  if (name === "alternative") return Object.hasOwn(SIDES, text) ? text : undefined;
  return LISTS.includes(name) || /^\d+$/.test(text) ? text : undefined;
}

// The inputs that a link asks for, and those of its parameters that were passed over.
function readAddress(catalogue, address) {
  const pairs = [...new URLSearchParams(address)].filter(([, text]) => text);
  const given = Object.fromEntries(pairs);
  const named = findStatistic(catalogue, given.statistic ?? "");
  const statistic = named ?? catalogue.statistics[0];
  const inputs = startingInputs(statistic);
  const passedOver = pairs.filter(([name, text]) => given[name] !== text);
  const usable = withLists(statistic, given);
  for (const [name, text] of Object.entries(usable)) {
    const input = name === "statistic" && !named ? undefined : inputFor(statistic, name, text);
    if (input === undefined) passedOver.push([name, text]);
    else inputs[name] = input;
  }
  // A value means nothing without its scale, which a test's name, such as friedman, leaves open.
  const isAlias = named && named.name !== given.statistic && named.scales.length > 1;
  if (inputs.value && !inputs.scale && (!named || given.scale || isAlias)) {
    passedOver.push(["value", inputs.value]);
    inputs.value = "";
  }
  const used = usedFields(statistic, inputs);
  passedOver.push(...Object.entries(usable).filter(([name, text]) => statistic.fields.includes(name) && !used.includes(name) && inputs[name] === text));
  return { inputs, passedOver: passedOver.map(([name, text]) => `${name} = ${text}`) };
}
