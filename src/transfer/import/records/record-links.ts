import { addAssociations, byFolder, removeAssociations } from '../../../tree/associations/associations.ts';
import { mayDissociate } from '../../../tree/associations/dissociate-everywhere.ts';
import type { ReadContext } from '../../../tree/db/reader.ts';
import type { WriteContext } from '../../../tree/db/transaction.ts';
import { requireFolder } from '../../../tree/folders/locate.ts';
import type { Association, FieldChange } from '../../../tree/model/model.ts';
import { requireRightToChange } from '../../../tree/permissions/rights.ts';
import { canRead } from '../../../tree/permissions/visibility.ts';
import type { Scratch } from '../../storage/scratch-file.ts';
import { TextList } from '../../storage/text-list.ts';
import { type Category, categoryKey, checkCategory, createCategory, requireUsable } from '../links/categories.ts';
import { type LinkTarget, newLinkCache, readLinkCell } from '../links/link-cell.ts';
import { batchesOf, type ImportContext, rowBatches } from '../staging/import-context.ts';
import type { StagedFolder } from '../staging/staged-folder.ts';
import type { StagingTable } from '../staging/staging-table.ts';
import { writeBatch } from '../write/write-batch.ts';
import { LinkSorter } from './link-sorter.ts';

const LINKS_A_BATCH = 4000;

type Place = Pick<Association, 'folderId' | 'ref'>;

/** The links that one row gains, each as a category's number with its place in the cell. Without `ref`, the id links. */
interface Addition {
  readonly row: number;
  readonly ref?: string;
  readonly added: readonly (readonly [category: number, rank: number])[];
}

/** What a plan says of a row whose links change. */
export function linkFields(staging: StagingTable, row: number, { links }: StagedFolder): FieldChange[] {
  return [
    ...(staging.is(row, 'gainsLinks') ? [{ field: 'links', from: null, to: links ?? '' }] : []),
    ...(staging.is(row, 'losesLinks') ? [{ field: 'some links', from: true, to: null }] : []),
  ];
}

/** The links that the `--link` column of a table of records calls for. */
export class RecordLinks {
  readonly #categories: (Category & { gain: number })[] = [];
  readonly #numbers = new Map<string, number>();
  readonly #additions: TextList;
  /** For each row that loses links, their `Place`s. */
  readonly #removals: TextList;
  #hasIdLinks = false;

  constructor(
    private readonly context: ImportContext,
    scratch: Scratch,
  ) {
    this.#additions = new TextList(scratch.file());
    this.#removals = new TextList(scratch.file());
  }

  /** Compares each row's cell with the stored links, and checks the categories. The rows have to be matched. */
  async plan(): Promise<void> {
    const { tree, caller, point, options, staging, diagnostics } = this.context;
    // `--under` is the records' home, so title paths start at the roots. `--id-prefix` is for the records' ids.
    const { separator, partialPaths } = options;
    const cellOptions = { separator, partialPaths, under: null, known: newLinkCache() };
    for await (const rows of rowBatches(staging, (row) => !staging.is(row, 'anchor'))) {
      await tree.read(async (reader) => {
        const readContext = { reader, caller, point };
        const records = rows.map((row) => {
          const { externalId, links } = staging.staged(row);
          return {
            row,
            links,
            externalId,
            refs: [externalId, staging.folderId(row)].filter((ref) => ref !== undefined),
          };
        });
        const stored = await visibleLinks(
          readContext,
          records.flatMap(({ refs }) => refs),
        );
        const cells = await Promise.allSettled(
          records.map(({ links }) => readLinkCell(readContext, links ?? '', cellOptions)),
        );
        for (const [at, { row, links, externalId, refs }] of records.entries()) {
          try {
            const cell = cells[at] as (typeof cells)[number];
            if (cell.status === 'rejected') throw cell.reason;
            if (links || (links === '' && options.update))
              this.#compare(
                row,
                externalId,
                cell.value,
                refs.flatMap((ref) => stored.get(ref) ?? []),
              );
          } catch (error) {
            diagnostics.refusal(staging.location(row), error);
          }
        }
      });
      this.context.report('checking', rows.at(-1) ?? 0, staging.size);
    }
    for await (const run of batchesOf(this.#categories.length, (at) => this.#categories[at])) {
      await tree.read((reader) =>
        Promise.all(
          run
            .filter(({ gain }) => gain > 0)
            .map((each) =>
              checkCategory({ reader, caller, point }, each, each.gain).catch((error) =>
                diagnostics.refusal(each, error),
              ),
            ),
        ),
      );
    }
    for (const category of this.#categories)
      if (category.missing) diagnostics.warn(category, 'Missing categories are created', category.text);
  }

  /** Links by external id come before their records, so that the index takes each new record once. */
  async writeBeforeRecords(): Promise<void> {
    for (const category of this.#categories)
      category.folderId ??= await writeBatch(this.context, (writeContext) => createCategory(writeContext, category));
    for await (const batch of batchesOf<Place[]>(this.#removals.length, (at) => JSON.parse(this.#removals.get(at)))) {
      const places = new Set(batch.flat().map(({ folderId, ref }) => `${folderId} ${ref}`));
      const isRemoved = ({ folderId, ref, key }: Association): boolean =>
        key === null && places.has(`${folderId} ${ref}`);
      await writeBatch(this.context, (writeContext) =>
        unlink(
          writeContext,
          batch.flat().map(({ ref }) => ref),
          isRemoved,
        ),
      );
    }
    await this.#add(({ ref }) => ref);
  }

  async writeAfterRecords(): Promise<void> {
    if (this.#hasIdLinks)
      await this.#add(({ row, ref }) => (ref === undefined ? this.context.staging.folderId(row) : undefined));
  }

  #compare(row: number, ref: string | undefined, targets: readonly LinkTarget[], stored: readonly Association[]): void {
    const { staging } = this.context;
    const wanted = [...new Set(targets.map((target) => this.#numberOf(target, row)))];
    const folderIds = wanted.map((number) => this.#categories[number]?.folderId);
    const added = wanted
      .map((number, rank) => [number, rank] as const)
      .filter(([, rank]) => !stored.some(({ folderId }) => folderId === folderIds[rank]));
    // Associations that were there before their record stay.
    const removed = staging.folderId(row) ? stored.filter(({ folderId }) => !folderIds.includes(folderId)) : [];
    if (added.length + removed.length === 0) return;
    for (const [number] of added) (this.#categories[number] as { gain: number }).gain++;
    staging.mark(row, 'gainsLinks', added.length > 0);
    staging.mark(row, 'losesLinks', removed.length > 0);
    this.#hasIdLinks ||= ref === undefined;
    if (removed.length > 0) this.#removals.push(JSON.stringify(removed));
    if (added.length > 0) this.#additions.push(JSON.stringify({ row, ref, added } satisfies Addition));
  }

  #numberOf(target: LinkTarget, row: number): number {
    const { options, staging } = this.context;
    requireUsable(target, options);
    const key = categoryKey(target);
    if (!this.#numbers.has(key)) {
      this.#numbers.set(key, this.#categories.push({ ...target, ...staging.location(row), gain: 0 }) - 1);
    }
    return this.#numbers.get(key) as number;
  }

  /** Folder by folder, since each write to a folder has it stored and indexed anew with all its refs. */
  async #add(refOf: (addition: Addition) => string | undefined): Promise<void> {
    for (let at = 0; at < this.#additions.length; ) {
      const sorter = new LinkSorter();
      for (; at < this.#additions.length && !sorter.isFull; at++) {
        const addition: Addition = JSON.parse(this.#additions.get(at));
        const ref = refOf(addition);
        if (ref !== undefined) for (const [category, rank] of addition.added) sorter.add(category, ref, rank);
      }
      let batch: Association[] = [];
      const flush = async (): Promise<void> => {
        this.context.report('linking', at, this.#additions.length);
        await writeBatch(this.context, (writeContext) => link(writeContext, batch));
        batch = [];
      };
      for (const { category, ref, rank } of sorter.sorted()) {
        const folderId = this.#categories[category]?.folderId as string;
        if (batch.push({ folderId, ref, key: null, rank }) >= LINKS_A_BATCH) await flush();
      }
      if (batch.length > 0) await flush();
    }
  }
}

/** By ref, the associations that hold at every point in live folders that the caller reads. */
async function visibleLinks(readContext: ReadContext, refs: string[]): Promise<Map<string, Association[]>> {
  const byRef = new Map<string, Association[]>();
  const found = refs.length > 0 ? await readContext.reader.associations({ refs }) : [];
  const visits = [...byFolder(found.filter(({ key }) => key === null))].map(async ([folderId, links]) => {
    const lineage = await readContext.reader.lineage(folderId);
    if (!lineage || lineage.folder.kind || !canRead(readContext, lineage)) return;
    for (const link of links) if (!byRef.get(link.ref)?.push(link)) byRef.set(link.ref, [link]);
  });
  await Promise.all(visits);
  return byRef;
}

async function link(writeContext: WriteContext, links: readonly Association[]): Promise<void> {
  const groups = [...byFolder(links)];
  const lineages = await Promise.all(groups.map(([folderId]) => requireFolder(writeContext, folderId)));
  for (const lineage of lineages) requireRightToChange(writeContext, lineage, { field: 'association' });
  const folderIds = lineages.flatMap(({ folder }) => (folder.associationCount > 0 ? folder.id : []));
  const filled = new Set(folderIds);
  const refs = [...new Set(links.filter(({ folderId }) => filled.has(folderId)).map(({ ref }) => ref))];
  const known = byFolder(refs.length > 0 ? await writeContext.reader.associations({ refs }) : []);
  for (const [folderId, own] of groups)
    await addAssociations(writeContext.reader, folderId, own, known.get(folderId) ?? []);
}

/** Removes those associations of these refs that `isRemoved` picks, from the folders that the caller reads. */
export async function unlink(
  { reader: tx }: WriteContext,
  refs: readonly string[],
  isRemoved: (association: Association) => boolean = () => true,
): Promise<void> {
  const groups = [...byFolder((await tx.associations({ refs: [...new Set(refs)] })).filter(isRemoved))];
  const allowed = await Promise.all(groups.map(([folderId]) => mayDissociate(tx, folderId)));
  for (const [at, [folderId, links]] of groups.entries())
    if (allowed[at]) await removeAssociations(tx, folderId, links);
}
