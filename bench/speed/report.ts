export type Unit = 'ms' | '/s' | 'MB' | 'documents';

export interface Line {
  work: string;
  unit: Unit;
  value: number;
  baseline?: [name: string, value: number];
  /** The bound on the ratio to the baseline; without one, on the value. It is a least value for a rate, else a most. */
  bound?: number;
}

function format(value: number, unit: Unit): string {
  if (unit === 'ms' && value >= 1000) return `${(value / 1000).toFixed(1)} s`;
  const digits = unit === 'ms' && value < 100 ? 1 : 0;
  return `${value.toLocaleString('en', { maximumFractionDigits: digits })}${unit === '/s' ? '' : ' '}${unit}`;
}

/** Prints a Markdown table. */
export function report(title: string, lines: Line[]): void {
  console.log(`\n### ${title}\n\n| Work | Foldex | Baseline | Ratio | Aim |\n| --- | --: | --- | --: | --- |`);
  for (const { work, unit, value, baseline, bound } of lines) {
    const judged = baseline ? value / baseline[1] : value;
    const holds = bound !== undefined && (unit === '/s' ? judged >= bound : judged <= bound);
    const aim =
      bound === undefined
        ? ''
        : `${unit === '/s' ? '≥' : '≤'} ${baseline ? `${bound}×` : format(bound, unit)}: ${holds ? 'met' : '**missed**'}`;
    const compared = baseline ? `${baseline[0]}: ${format(baseline[1], unit)} | ${judged.toFixed(2)}×` : ' | ';
    console.log(`| ${work} | ${format(value, unit)} | ${compared} | ${aim} |`);
  }
}
