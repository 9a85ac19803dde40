// Values are [numerator, denominator], so that scaling one rounds only once.

function ratio(stored) {
  if (stored === null || stored === undefined) return null;
  const [top, bottom = 1] = String(stored).split("/").map(Number);
  return [top, bottom];
}

const product = ([a, b], [c, d]) => [a * c, b * d];
const sum = ([a, b], [c, d]) => [a * d + c * b, b * d];
const quotient = ([a, b]) => a / b;

// A number as people type it, with half a unit of its last decimal. Null if it is none.
function typedNumber(text) {
  const plain = text.trim().replace("−", "-");
  // A comma is a decimal mark, unless it could as well part thousands.
  const match = !/^[+-]?[1-9]\d{0,2},\d{3}$/.test(plain) && /^[+-]?(?=[.,]?\d)\d*(?:[.,](\d*))?$/.exec(plain);
  if (!match) return null;
  const decimals = match[1]?.length ?? 0;
  return { value: Number(plain.replace(",", ".")), decimals, rounding: decimals ? 0.5 / 10 ** decimals : 0 };
}

// As Python rounds: an exact half goes to the even neighbour, where toFixed would go up.
function fixed(x, decimals) {
  const halves = x * 2 ** (decimals + 1);
  const isHalfway = Number.isInteger(halves) && halves % 2 !== 0;
  const unit = 10 ** decimals;
  return (isHalfway ? (2 * Math.round((x * unit) / 2)) / unit : x).toFixed(decimals);
}

const printedDecimals = (x) => (Math.abs(x) >= 1 ? 4 : 6);

// The twin of value_text in figures.py.
function valueText(x) {
  const size = Math.abs(x);
  if (size >= 1e15 || (size > 0 && size < 1e-4)) {
    return Number(x.toPrecision(6)).toExponential().replace(/e([+-])(\d)$/, (_, sign, digit) => `e${sign}0${digit}`);
  }
  const text = fixed(x, printedDecimals(x));
  return Math.abs(Number(text) - x) <= 1e-14 * size ? text.replace(/\.?0+$/, "") : text;
}

// A writer that gives all these values the same decimals, so that their points line up.
function alignedText(values) {
  const texts = values.map(valueText);
  if (texts.some((text) => text.includes("e"))) return valueText;
  const decimals = Math.max(0, ...texts.map((text) => (text.split(".")[1] ?? "").length));
  return (x) => fixed(x, decimals);
}
