import { FoldexError } from '../../common/errors.ts';
import type { Schema } from '../../schema/schema.ts';
import type { RecordedSettings, TreeSettings } from '../../schema/settings.ts';
import type { Reader } from '../db/reader.ts';
import type { Transaction } from '../db/transaction.ts';
import type { Tree } from '../db/tree.ts';
import { isVisible, type Lineage, pathOf, visiblePoints } from '../model/lineage.ts';
import type { Json } from '../model/model.ts';
import type { Caller } from '../permissions/caller.ts';
import { requireAdmin } from '../permissions/rights.ts';
import { faultsOf, SiblingChecker } from '../rules/invariants.ts';
import { saveFolder } from '../rules/save-folder.ts';
import { walk } from '../traversal/walk.ts';

export interface Applied {
  changed: boolean;
  /** The folders that the change hid or made invalid. Above 0 only when it was forced. */
  affected: number;
  seq: number;
}

/** What a change of settings would do to the stored folders. */
class Impact {
  count = 0;
  readonly examples: string[] = [];
  readonly slugClashes: string[] = [];

  constructor(
    private readonly before: Schema,
    private readonly after: Schema,
  ) {}

  inspect(lineage: Lineage, hasSlugClash = false): void {
    const { before, after } = this;
    const faults = faultsOf(after, lineage).map(([, detail]) => detail);
    const old = faults.length > 0 ? faultsOf(before, lineage).map(([, detail]) => detail) : [];
    const lost = visiblePoints(lineage, before.space)
      .map(({ key }) => after.space.byKey(key))
      .find((point) => point && point !== after.space.neutral && !isVisible(lineage, point));
    const impact =
      faults.find((detail) => !old.includes(detail)) ??
      (lost && `it would be hidden at ${lost.label}`) ??
      (hasSlugClash ? 'its slug would be taken, and made anew' : undefined);
    if (hasSlugClash) this.slugClashes.push(lineage.folder.id);
    if (impact && ++this.count <= 3) this.examples.push(`${pathOf(lineage)} (${impact})`);
  }

  refuse(): never {
    throw new FoldexError(
      'invalid_settings',
      `These settings would hide or invalidate ${this.count} stored ${this.count === 1 ? 'folder' : 'folders'}, such as ` +
        `${this.examples.join(', ')}. Change those first, or run "foldex settings apply --force".`,
      { affected: this.count },
    );
  }
}

export function sameSettings(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

/** Records new settings, which all processes then follow. Forcing them destroys nothing: the old ones bring it all back. */
export async function applySettings(
  tree: Tree,
  caller: Caller,
  settings: RecordedSettings,
  { force = false } = {},
): Promise<Applied> {
  requireAdmin(caller, 'change the settings');
  for (;;) {
    // The long look at every folder holds no lock. The transaction then looks only at what has changed since.
    const { head, impact } = await tree.read(async (reader) => ({
      head: reader.head,
      impact: await assess(reader, settings),
    }));
    if (!impact) return { changed: false, affected: 0, seq: head.seq };
    if (impact.count > 0 && !force) impact.refuse();
    const { value: isRecorded, seq } = await tree.write(
      caller,
      async (tx) => tx.head.settingsId === head.settingsId && record(tx, settings, head.seq, force),
      { bulk: true },
    );
    if (!isRecorded) continue;
    await remakeSlugs(tree, caller, impact.slugClashes);
    return { changed: true, affected: impact.count, seq };
  }
}

async function assess(reader: Reader, settings: RecordedSettings): Promise<Impact | undefined> {
  const before = reader.schema;
  const after = before.changedTo(settings);
  if (reader.head.settingsId !== '' && sameSettings(before.recorded, after.recorded)) return undefined;
  const impact = new Impact(before, after);
  const meaningOf = ({ dimensions, nodeTypes }: TreeSettings): unknown => [dimensions, nodeTypes];
  if (sameSettings(meaningOf(before.settings), meaningOf(settings))) return impact;
  const siblings = new SiblingChecker(after);
  for await (const batch of walk(reader, null)) {
    for (const lineage of batch)
      impact.inspect(
        lineage,
        siblings.faultsOf(lineage).some(([name]) => name === 'unique-slug'),
      );
  }
  return impact;
}

async function record(tx: Transaction, settings: RecordedSettings, assessedSeq: number, force: boolean): Promise<true> {
  const before = tx.schema;
  const after = before.changedTo(settings);
  const impact = new Impact(before, after);
  for await (const ids of tx.folderIdsChangedAfter(force ? tx.seq : assessedSeq)) {
    for (const lineage of await Promise.all(ids.map((id) => tx.lineage(id)))) if (lineage) impact.inspect(lineage);
  }
  if (impact.count > 0) impact.refuse();
  tx.setSchema(after);
  // A new store's first settings are no change to anything.
  if (tx.head.settingsId === '' && tx.seq === 0) return true;
  const fields = (Object.keys(settings) as (keyof RecordedSettings)[])
    .filter((field) => !sameSettings(before.recorded[field], after.recorded[field]))
    .map((field) => ({ field, from: (before.recorded[field] ?? {}) as Json, to: settings[field] as Json }));
  tx.log('settings', null, fields);
  return true;
}

async function remakeSlugs(tree: Tree, caller: Caller, ids: string[]): Promise<void> {
  for (const id of ids) {
    await tree.write(caller, async (tx) => {
      const lineage = await tx.lineage(id);
      if (lineage) await saveFolder(tx, lineage.folder);
    });
  }
}
