/** Figures as Markdown, which also reads well in a terminal. */

/** Three significant digits. */
export function figure(value) {
  return Number.isFinite(value)
    ? Number(value.toPrecision(3)).toLocaleString("en-US", { maximumFractionDigits: 4 })
    : "";
}

/** The first column is text, and numbers go through `figure`. */
export function table(head, rows) {
  const lines = [head, ...rows].map((row) => row.map((cell) => (typeof cell === "string" ? cell : figure(cell))));
  const widths = head.map((_, column) => Math.max(3, ...lines.map((line) => line[column].length)));
  const rule = widths.map((width, column) => (column === 0 ? "-".repeat(width) : `${"-".repeat(width - 1)}:`));
  const pad = (cell, column) => (column === 0 ? cell.padEnd(widths[column]) : cell.padStart(widths[column]));
  return [lines[0], rule, ...lines.slice(1)].map((line) => `| ${line.map(pad).join(" | ")} |`).join("\n");
}
