import { hasCode } from '../../../../common/errors.ts';
import { parse } from '../../../../common/parse.ts';
import { type Dim, NEUTRAL, type Space, type VariantKey } from '../../../../dimensions/space.ts';
import { TreeSettings } from '../../../../schema/settings.ts';
import { sameSettings } from '../../../../tree/maintenance/apply-settings.ts';
import type { Json } from '../../../../tree/model/model.ts';
import { BACKUP_VERSION, BackupRecord } from '../../../formats/backup.ts';
import { unreadable } from '../../diagnostics.ts';
import type { Source } from '../../staging/file-stager.ts';
import { type Entry, handles } from '../../staging/staged-folder.ts';
import { isObject, plain } from '../table.ts';
import type { TextFile } from '../text/text-file.ts';
import type { Outline } from './json-outline.ts';
import { jsonValues } from './json-values.ts';

export function isBackup({ top }: Outline): boolean {
  return isObject(top) && typeof top.foldex === 'number';
}

/** Adds the folders of a `jsonl` or `json` export, and resolves to their number. */
export async function addBackup(text: TextFile, outline: Outline, source: Source): Promise<number> {
  const { foldex, settings } = plain(outline.top) as { foldex: number; settings?: unknown };
  if (foldex > BACKUP_VERSION)
    throw unreadable(`The export has format ${foldex}, from a newer Foldex. Upgrade this one.`);
  const recorded = parse(TreeSettings, settings ?? {}, 'invalid_file');
  await takeSettings(recorded, source);
  const keyOf = keyFinder(source.schema.space, source.schema.changedTo(recorded).space);
  let count = 0;
  for await (const batch of recordsOf(text, outline)) {
    for (const { line, read } of batch) {
      count += 1;
      source.attempt(line, () => {
        const record = parse(BackupRecord, read(), 'invalid_file');
        const parent = record.parentId && handles.folder(record.parentId);
        source.add(line, entryOf(record, keyOf, source.run.caller.admin), [handles.folder(record.id)], parent);
      });
    }
    source.progress();
  }
  return count;
}

/** An installation without folders takes the backup's settings, when the import writes. */
async function takeSettings(settings: TreeSettings, source: Source): Promise<void> {
  const { run } = source;
  if (sameSettings(settings, run.schema.settings)) return;
  const roots = await run.tree.read((reader) => reader.children({ parentIds: [null], limit: 1 }));
  if (roots.length > 0 || run.sketch.size > 0 || !run.caller.admin) {
    source.warn(0, "The export's settings differ from this installation's, which stay as they are");
    return;
  }
  run.schema = run.schema.changedTo(settings);
  run.point = run.schema.space.defaultPoint;
}

async function* recordsOf(text: TextFile, { isLines }: Outline): AsyncGenerator<{ line: number; read(): unknown }[]> {
  if (!isLines) {
    for await (const batch of jsonValues(text, (route) => route.length === 2 && route[0] === 'folders')) {
      yield batch.map(({ line, value }) => ({ line, read: () => plain(value) }));
    }
    return;
  }
  let header = 1;
  for await (const batch of text.lines()) {
    yield batch.slice(header).map(({ line, text: json }) => ({ line, read: () => parseLine(json) }));
    if (batch.length > 0) header = 0;
  }
}

function parseLine(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    throw unreadable('The line is not valid JSON. If it is the last, the file was cut short; export it again.');
  }
}

/** A variant at a point that the backup's own settings lack was hidden there, and is restored as hidden. */
function keyFinder(space: Space, original: Space): (dim: Dim) => VariantKey {
  const keys = new Map<string, VariantKey>([['', NEUTRAL]]);
  const isPointOf = (other: Space, dim: Dim): boolean => {
    try {
      return !!other.point(dim);
    } catch (error) {
      if (hasCode(error, 'invalid_dimension')) return false;
      throw error;
    }
  };
  return (dim) => {
    const label = Object.entries(dim)
      .map((pair) => pair.join(':'))
      .sort()
      .join(',');
    if (!keys.has(label)) {
      // Refuses what could not be read back as a point.
      space.dimOf(label);
      keys.set(label, isPointOf(original, dim) || isPointOf(space, dim) ? space.point(dim).key : label);
    }
    return keys.get(label) ?? label;
  };
}

/** Only an admin's backup is taken as it is. Anyone else's values are checked like those of any file. */
function entryOf(record: BackupRecord, keyOf: (dim: Dim) => VariantKey, isTrusted: boolean): Entry {
  const { id, externalId, name, type, shared = {}, formerAddresses = [], createdAt, updatedAt } = record;
  const variants = record.variants.map(({ dim, ...variant }) => ({ ...variant, key: keyOf(dim) }));
  if (new Set(variants.map(({ key }) => key)).size < variants.length)
    throw unreadable('Two variants have the same point. Remove one.');
  const associations = record.associations?.map(({ ref, dim }) => ({ ref, key: dim ? keyOf(dim) : null }));
  const entry = { id, externalId, name, type, associations };
  if (!isTrusted) {
    const values = (own: object | undefined): Record<string, Json> => ({ ...own, ...shared });
    return {
      ...entry,
      variants: variants.map(({ key, title, properties }) => ({ key, title, properties: values(properties) })),
    };
  }
  const addresses = formerAddresses.map(({ parentId, dim, slug }) => ({ parentId, key: keyOf(dim), slug }));
  return { ...entry, variants, stored: { shared, formerAddresses: addresses, createdAt, updatedAt } };
}
