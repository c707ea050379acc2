import { cpus, totalmem } from 'node:os';

export function percentile(values: number[], percent: number): number {
  const sorted = Float64Array.from(values).sort();
  return sorted[Math.min(sorted.length - 1, Math.floor((sorted.length * percent) / 100))] ?? NaN;
}

export function medianOf<Item>(items: Item[], figure: (item: Item) => number): number {
  return percentile(items.map(figure), 50);
}

export function rounded(value: number, decimals = 0): string {
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return value.toLocaleString('en', digits);
}

/** Prints rows as a Markdown table. The first row's keys are the headings. */
export function printTable(title: string, rows: Record<string, string | number>[]): void {
  const headings = Object.keys(rows[0] ?? {});
  const cells = [headings, ...rows.map((row) => headings.map((name) => String(row[name] ?? '')))];
  const widths = headings.map((_, at) => Math.max(...cells.map((row) => row[at]?.length ?? 0)));
  const rule = widths.map((width) => '-'.repeat(width));
  const lines = cells
    .toSpliced(1, 0, rule)
    .map((row) => `| ${row.map((cell, at) => cell.padEnd(widths[at] ?? 0)).join(' | ')} |`);
  console.log(`\n${title}\n\n${lines.join('\n')}`);
}

export function printMachine(): void {
  const gib = rounded(totalmem() / 2 ** 30);
  console.log(
    `${cpus().length} × ${cpus()[0]?.model ?? 'CPU'}, ${gib} GiB, Node ${process.version}`,
  );
}
