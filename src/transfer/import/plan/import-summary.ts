import { FoldexError, quote } from '../../../common/errors.ts';
import type { Point } from '../../../dimensions/space.ts';
import { joinTitles } from '../../../text/title-path.ts';
import { foldersOf, type Lineage, variantAt } from '../../../tree/model/lineage.ts';
import type { FieldChange } from '../../../tree/model/model.ts';
import type { PlannedChange } from '../../result.ts';
import { counted, Examples } from '../diagnostics.ts';
import { importsRecords } from '../records/record-table.ts';
import type { ImportContext } from '../staging/import-context.ts';

const LISTED = 100;

/** Counts what an import will do, and lists the first changes for a dry run. */
export class ImportSummary {
  readonly counts = { created: 0, updated: 0, unchanged: 0, removed: 0 };
  readonly changes: PlannedChange[] = [];
  /** The folders that only `--update` may change. */
  readonly #overwritten = new Examples();
  #removals = 0;

  constructor(private readonly context: ImportContext) {}

  add(row: number, before: Lineage | undefined, after: Lineage, fields: readonly FieldChange[]): void {
    if (before && fields.length === 0) this.counts.unchanged += 1;
    else if (!before) this.#list(++this.counts.created, 'create', after);
    else {
      const describe = (changes: readonly FieldChange[]): string =>
        [...new Set(changes.map((change) => this.#describe(change, after)).filter(Boolean))].slice(0, 5).join(', ');
      this.#list(++this.counts.updated, 'update', after, () => describe(fields));
      const lost = fields.filter(({ field, from }) =>
        field === 'position' ? !this.context.options.order : from !== null || field === 'parentId',
      );
      if (lost.length === 0) return;
      const { diagnostics, staging, point } = this.context;
      this.#overwritten.add(
        () => `${diagnostics.where(staging.location(row))}, ${quote(labelOf(before, point))}: ${describe(lost)}`,
      );
    }
  }

  /** `size` counts the folder with all that goes with it. */
  remove(lineage: Lineage | undefined, size: number): void {
    this.counts.removed += size;
    if (lineage) this.#list(++this.#removals, 'remove', lineage, () => (size > 1 ? `with ${size - 1} below it` : ''));
  }

  requireNothingOverwritten(): void {
    const { count } = this.#overwritten;
    if (count === 0 || this.context.options.update) return;
    const noun = importsRecords(this.context) ? 'record' : 'folder';
    throw new FoldexError(
      'import_conflict',
      `Nothing was imported: it would change ${counted(count, `existing ${noun}`)} (${this.#overwritten}). ` +
        `Give --update to change them, or --id-prefix if the file has other ${noun}s with the same ids.`,
      { count },
    );
  }

  #list(number: number, action: PlannedChange['action'], lineage: Lineage, detail?: () => string): void {
    if (number > LISTED || !this.context.options.dryRun) return;
    this.changes.push({ action, titlePath: labelOf(lineage, this.context.point), detail: detail?.() || undefined });
  }

  #describe({ field, key, from, to }: FieldChange, after: Lineage): string {
    const { point, schema } = this.context;
    if (field === 'parentId') return `moved to ${quote(labelOf(after.parent, point))}`;
    if (field === 'position') return 'reordered';
    if (field === 'slug' && (!from || !to)) return '';
    const where = key ? ` at ${schema.space.byKey(key)?.label ?? key}` : '';
    const show = (value: unknown): string => quote(typeof value === 'string' ? value : JSON.stringify(value));
    if (from === null || to === null) return `${field}${where} ${from === null ? `${show(to)} added` : 'removed'}`;
    return `${field}${where} from ${show(from)} to ${show(to)}`;
  }
}

/** The title path, also of a folder that is not visible at the point. */
function labelOf(lineage: Lineage | null, point: Point): string {
  return joinTitles(
    foldersOf(lineage).map(
      (folder) => variantAt(folder, point)?.title ?? (folder.name || (folder.variants[0]?.title ?? '')),
    ),
  );
}
