import { hasCode } from '../../../../common/errors.ts';
import { LIMITS } from '../../../../common/limits.ts';
import { parse } from '../../../../common/parse.ts';
import { type Dim, NEUTRAL, type Space, type VariantKey } from '../../../../dimensions/space.ts';
import { RecordedSettings } from '../../../../schema/settings.ts';
import { sameSettings } from '../../../../tree/maintenance/apply-settings.ts';
import type { Json } from '../../../../tree/model/model.ts';
import { termsFrom } from '../../../../tree/schedules/schedule-folder.ts';
import { BACKUP_VERSION, BackupRecord } from '../../../formats/backup.ts';
import { requireShallowJson } from '../../columns/conventions.ts';
import { invalidFile } from '../../diagnostics.ts';
import type { FileStager } from '../../staging/file-stager.ts';
import { handles, type StagedFolder } from '../../staging/staged-folder.ts';
import { isObject, plain } from '../table.ts';
import type { TextFile } from '../text/text-file.ts';
import type { JsonOutline } from './json-outline.ts';
import { jsonValues } from './json-values.ts';

/** Enough for the largest folder, if all its values are single digits. */
const MAX_RECORD_TOKENS = LIMITS.folderBytes / 2;

export function isBackup({ top }: JsonOutline): boolean {
  return isObject(top) && typeof top.foldex === 'number';
}

/** Adds the folders of a `jsonl` or `json` export, and resolves to their number. */
export async function addBackup(text: TextFile, outline: JsonOutline, stager: FileStager): Promise<number> {
  const { foldex, settings } = plain(outline.top) as { foldex: number; settings?: unknown };
  if (foldex > BACKUP_VERSION)
    throw invalidFile(`The export has format ${foldex}, from a newer Foldex. Upgrade this one.`);
  const recorded = parse(RecordedSettings, settings ?? {}, 'invalid_file');
  await takeSettings(recorded, stager);
  const keyOf = keyFinder(stager.schema.space, stager.schema.changedTo(recorded).space);
  let count = 0;
  for await (const batch of recordsOf(text, outline)) {
    for (const { line, read } of batch) {
      count += 1;
      stager.attempt(line, () => {
        const record = parse(BackupRecord, read(), 'invalid_file');
        for (const { file } of stager.context.caller.admin ? record.variants : [])
          if (file) stager.context.bytes.need(file);
        const parent = record.parentId && handles.folder(record.parentId);
        stager.add(
          line,
          stagedFolderOf(record, keyOf, stager.context.caller.admin),
          [handles.folder(record.id)],
          parent,
        );
      });
    }
    stager.progress();
  }
  return count;
}

/** An installation without folders takes the backup's settings when the import writes, and its roles if it has none. */
async function takeSettings({ roles, ...rest }: RecordedSettings, stager: FileStager): Promise<void> {
  const { context } = stager;
  const ownRoles = context.schema.record.roles ?? {};
  const hasOtherRoles = roles !== undefined && !sameSettings(roles, ownRoles);
  const takesRoles = hasOtherRoles && Object.keys(ownRoles).length === 0;
  if (hasOtherRoles && !takesRoles) {
    stager.warn(0, "The export's roles differ from this installation's, which stay as they are");
  }
  if (!takesRoles && sameSettings(rest, context.schema.settings)) return;
  const roots = await context.tree.read((reader) => reader.children({ parentIds: [null], limit: 1 }));
  if (roots.length > 0 || context.staging.size > 0 || !context.caller.admin) {
    stager.warn(0, "The export's settings differ from this installation's, which stay as they are");
    return;
  }
  context.schema = context.schema.changedTo(takesRoles ? { ...rest, roles } : rest);
  context.point = context.schema.space.defaultPoint;
}

async function* recordsOf(
  text: TextFile,
  { isLines }: JsonOutline,
): AsyncGenerator<{ line: number; read(): unknown }[]> {
  if (!isLines) {
    for await (const batch of jsonValues(
      text,
      (keyPath) => keyPath.length === 2 && keyPath[0] === 'folders',
      MAX_RECORD_TOKENS,
    )) {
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
  requireShallowJson(json);
  try {
    return JSON.parse(json);
  } catch {
    throw invalidFile('The line is not valid JSON. If it is the last, the file was cut short; export it again.');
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
function stagedFolderOf(record: BackupRecord, keyOf: (dim: Dim) => VariantKey, isTrusted: boolean): StagedFolder {
  const { id, externalId, name, type, shared = {}, formerAddresses = [], createdAt, updatedAt } = record;
  const variants = record.variants.map(({ dim, ...variant }) => ({ ...variant, key: keyOf(dim) }));
  if (new Set(variants.map(({ key }) => key)).size < variants.length)
    throw invalidFile('Two variants have the same point. Remove one.');
  const associations = record.associations?.map(({ ref, dim, rank }) => ({ ref, key: dim ? keyOf(dim) : null, rank }));
  const announcedAt = new Date().toISOString();
  const schedules = (record.schedules ?? []).map(({ dim, ...terms }) => ({
    key: keyOf(dim),
    ...termsFrom(terms),
    announcedAt,
  }));
  if (new Set(schedules.map(({ key }) => key)).size < schedules.length)
    throw invalidFile('Two schedules have the same point. Remove one.');
  const staged = { id, externalId, name, type, schedules, associations };
  if (!isTrusted) {
    const values = (own: object | undefined): Record<string, Json> => ({ ...own, ...shared });
    return {
      ...staged,
      variants: variants.map(({ key, title, aliases, properties }) => ({
        key,
        title,
        aliases,
        properties: values(properties),
      })),
    };
  }
  const addresses = formerAddresses.map(({ parentId, dim, slug }) => ({ parentId, key: keyOf(dim), slug }));
  return {
    ...staged,
    variants,
    stored: {
      ...(record.kind && { kind: record.kind }),
      shared,
      formerAddresses: addresses,
      ...(record.formerExternalIds && { formerExternalIds: record.formerExternalIds }),
      createdAt,
      updatedAt,
    },
  };
}
