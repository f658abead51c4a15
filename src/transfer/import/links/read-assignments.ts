import { quote } from '../../../common/errors.ts';
import { LIMITS } from '../../../common/limits.ts';
import { parse } from '../../../common/parse.ts';
import type { Lineage } from '../../../tree/model/lineage.ts';
import { Ref } from '../../../tree/model/requests.ts';
import type { DetectedFormat } from '../../result.ts';
import { Scratch } from '../../storage/scratch-file.ts';
import type { ImportFile } from '../../streams.ts';
import { columnIndex } from '../columns/headers.ts';
import { type Diagnostics, invalidFile, type SourceLocation } from '../diagnostics.ts';
import { openContent } from '../read/formats.ts';
import { shownTextOf } from '../read/table.ts';
import { unpack } from '../read/unpack.ts';
import type { ImportContext } from '../staging/import-context.ts';
import { type Category, categoryKey, requireUsable } from './categories.ts';
import { type LinkTarget, newLinkCache, readLinkCell } from './link-cell.ts';

/** The assignments of one import are held in memory. */
const MAX_ASSIGNMENTS = 1_000_000;

export interface AssignmentContext extends Pick<ImportContext, 'tree' | 'caller' | 'options' | 'point' | 'report'> {
  readonly diagnostics: Diagnostics;
  readonly under: Lineage | null;
}

/** What the files say. A ref may have several rows. */
export class Assignments {
  /** The number of pairs of a ref and a category. */
  size = 0;
  /** Each ref's categories, the primary one first. */
  readonly byRef = new Map<string, Category[]>();
  /** Each with its refs in the order of the rows, which becomes their order in the folder. */
  readonly categories = new Map<string, Category & { refs: string[] }>();

  add(ref: string, targets: readonly LinkTarget[], location: SourceLocation): void {
    const own = this.byRef.get(ref) ?? [];
    this.byRef.set(ref, own);
    for (const target of targets) {
      const key = categoryKey(target);
      const category = this.categories.get(key) ?? { ...target, ...location, refs: [] };
      this.categories.set(key, category);
      if (own.includes(category)) continue;
      if (own.push(category) > LIMITS.items)
        throw invalidFile(`${quote(ref)} has more than ${LIMITS.items} categories.`);
      category.refs.push(ref);
      this.size++;
    }
  }
}

/** Adds a table's rows to `assignments`. Faults go to the context's diagnostics. */
export function readAssignments(
  context: AssignmentContext,
  { name, content }: ImportFile,
  file: number,
  assignments: Assignments,
): Promise<DetectedFormat> {
  const { tree, caller, point, options, diagnostics } = context;
  const linkOptions = { ...options, under: context.under, known: newLinkCache() };
  return Scratch.during(async (scratch) => {
    const input = { file: await unpack(content, scratch), scratch, options: { ...options, title: options.link } };
    const { content: table, text } = await openContent(input);
    if ('stage' in table) throw invalidFile('This is a tree, not a table. Give a CSV, xlsx or ODS file.');
    const [refAt, linkAt] = [
      columnIndex(table.headers, options.ref ?? ''),
      columnIndex(table.headers, options.link ?? ''),
    ];
    let rows = 0;
    for await (const batch of table.rows()) {
      const cells = await tree.read((reader) =>
        Promise.allSettled(
          batch.map(({ cells }) => readLinkCell({ reader, caller, point }, shownTextOf(cells[linkAt]), linkOptions)),
        ),
      );
      for (const [index, { line, cells: row }] of batch.entries()) {
        try {
          const cell = cells[index] as (typeof cells)[number];
          if (cell.status === 'rejected') throw cell.reason;
          addRow(context, assignments, shownTextOf(row[refAt]), cell.value, { file, line });
        } catch (error) {
          diagnostics.refusal({ file, line }, error);
        }
      }
      rows += batch.length;
      if (Math.max(assignments.size, assignments.byRef.size) > MAX_ASSIGNMENTS)
        throw invalidFile(`An import takes up to ${MAX_ASSIGNMENTS.toLocaleString('en')} assignments. Split the file.`);
      context.report('reading', rows, null);
    }
    const columns = table.headers.map(
      (name, at) => ({ name, role: at === refAt ? 'id' : at === linkAt ? 'path' : 'ignored' }) as const,
    );
    return { name, format: table.format, encoding: text?.encoding, layout: 'categories', rows, columns };
  });
}

function addRow(
  { options, diagnostics }: AssignmentContext,
  assignments: Assignments,
  ref: string,
  targets: LinkTarget[],
  location: SourceLocation,
): void {
  if (targets.length === 0 && (!options.clearEmpty || ref.trim() === '')) {
    diagnostics.warn(location, 'Rows without a category were left out');
    return;
  }
  if (ref.trim() === '')
    throw invalidFile(`The row has categories, but nothing in the column ${quote(options.ref ?? '')}.`);
  for (const target of targets) requireUsable(target, options);
  assignments.add(parse(Ref, ref), targets, location);
}
