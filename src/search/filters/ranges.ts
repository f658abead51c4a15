import { DateTime } from 'luxon';
import type { Measure } from '../document/values.ts';

/** From `from` up to, but without, `to`. */
export interface Range {
  readonly from: number | string;
  readonly to: number | string;
}

/** About how many ranges a facet has. */
const COUNT = 10;

/** Round ranges that hold everything from `lowest` to `highest`; none where numbers are too large for that. */
export function rangesOf(measure: Measure, lowest: number, highest: number): Range[] {
  const edges = measure === 'number' ? numberEdges(lowest, highest) : dateEdges(lowest, highest);
  return edges.slice(1).map((to, index) => ({ from: edges[index] as Range['from'], to }));
}

function numberEdges(lowest: number, highest: number): number[] {
  const finest = Math.max(Math.abs(lowest), Math.abs(highest)) * 1e-12;
  const isWhole = Number.isInteger(lowest) && Number.isInteger(highest);
  const step = roundStep(Math.max(highest / COUNT - lowest / COUNT || 1, finest, isWhole ? 1 : 1e-300));
  const edgeAt = (index: number): number => Number((index * step).toPrecision(15));
  let index = Math.floor(lowest / step) + 1;
  while (edgeAt(index) > lowest) index--;
  const edges = [edgeAt(index)];
  while ((edges.at(-1) as number) <= highest) edges.push(edgeAt(++index));
  return edges.every(Number.isFinite) ? edges : [];
}

/** 1, 2 or 5 times a power of ten. */
function roundStep(atLeast: number): number {
  const power = 10 ** Math.floor(Math.log10(atLeast));
  return power * ([1, 2, 5].find((factor) => factor * power >= atLeast) ?? 10);
}

function dateEdges(lowest: number, highest: number): string[] {
  const [first, last] = [lowest, highest].map((time) => DateTime.fromMillis(time, { zone: 'utc' })) as [
    DateTime,
    DateTime,
  ];
  const unit = (['day', 'week', 'month'] as const).find((each) => last.diff(first).as(each) <= 1.5 * COUNT) ?? 'year';
  const step = unit === 'year' ? roundStep(Math.max((last.year - first.year) / COUNT, 1)) : 1;
  const edges = [first.startOf(unit).minus({ years: first.year % step })];
  for (let edge = edges[0] as DateTime; edge <= last; edges.push(edge)) edge = edge.plus({ [unit]: step });
  return edges.every(({ year }) => year >= 0 && year <= 9999) ? edges.map((edge) => edge.toISODate() as string) : [];
}
