// The table that is shown, as CSV and as LaTeX.

const ALPHAS_ON_A_PAGE = 3;
const ROWS_ON_A_PAGE = 34;

function csvField(value) {
  // A leading apostrophe stops a spreadsheet from running the cell as a formula.
  const text = typeof value === "string" && /^\s*[=+\-@]/.test(value) ? `'${value}` : String(value ?? "");
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function csvOf(view, table) {
  const lines = [["statistic", "p", "k", "n", "alpha", "scale", "value", "level", "method", "error", "neighbour"]];
  for (const row of table.rows) {
    const { statistic, p, k, n, scale } = { ...view.chosen, [table.side]: row.key };
    row.cells.forEach((cell, i) => {
      if (!cell) return;
      const { value, level, method, error, neighbour } = cell;
      lines.push([statistic, p, k, n, table.alphas[i], scale, value, level, method, error, neighbour]);
    });
  }
  return lines.map((line) => `${line.map(csvField).join(",")}\n`).join("");
}

function latexWords(text) {
  return text.replace(/[^A-Za-z0-9 .,;:/=()?-]/g, " ");
}

function latexFigure(text) {
  return `$${text.replace(/e\+?(-?)0*(\d+)/, "{\\times}10^{$1$2}")}$`;
}

function latexCell(cell) {
  if (!cell) return " & ";
  const marks = cell.marks && `\\rlap{\\textsuperscript{${cell.marks}}}`;
  return cell.value === null ? `--${marks} & ` : `${latexFigure(cell.text)}${marks} & (${latexFigure(cell.level)})`;
}

function chunks(list, size) {
  return Array.from({ length: Math.ceil(list.length / size) }, (_, i) => list.slice(i * size, (i + 1) * size));
}

function latexOf(view, table) {
  const held = ["p", "k"].filter((name) => name !== table.side);
  const setting = settingOf(view, held, (formula) => `$${formula}$`, latexWords);
  const title = `Critical values of ${view.scale.latex}${setting && ` for ${setting}`}`;
  const words = [view.chosen.statistic, view.chosen.scale, ...held.map((name) => view.chosen[name] && name + view.chosen[name])];
  const label = words.filter(Boolean).join("-").replace(/[^A-Za-z0-9]+/g, "-");
  const pages = chunks([...table.alphas.keys()], ALPHAS_ON_A_PAGE).flatMap((columns) =>
    chunks(table.rows, ROWS_ON_A_PAGE).map((rows) => ({ columns, rows })),
  );
  const line = (cells) => `${cells.join(" & ")} \\\\`;
  const floats = pages.flatMap(({ columns, rows }, i) => [
    "\\begin{table}[!htbp]\n\\centering",
    i ? `\\addtocounter{table}{-1}\\caption[]{${title} (continued)}` : `\\caption{${title}}\\label{tab:${label}}`,
    `\\smallskip\\footnotesize\\begin{tabular}{r${"r@{\\hspace{0.9em}}l".repeat(columns.length)}}\n\\toprule`,
    line([`$${table.side}$`, ...columns.map((c) => `\\multicolumn{2}{c}{$\\alpha = ${table.alphas[c]}$}`)]),
    "\\midrule",
    ...rows.map((row) => line([latexWords(row.key), ...columns.map((c) => latexCell(row.cells[c]))])),
    "\\bottomrule\n\\end{tabular}",
    `\\par\\smallskip\\parbox{0.9\\linewidth}{${latexWords(notesOf(view, table))}}\n\\end{table}`,
  ]);
  return `% Needs \\usepackage{booktabs}\n${floats.join("\n")}\n`;
}
