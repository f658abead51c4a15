import { outlastBriefCaches } from '../access/brief-cache.ts';
import { requireGrantedPoints } from '../access/roles.ts';
import type { Log } from '../common/log.ts';
import type { Schema } from '../schema/schema.ts';
import type { Tree } from '../tree/db/tree.ts';
import { type Applied, applySettings } from '../tree/maintenance/apply-settings.ts';
import { adminCaller, type Caller } from '../tree/permissions/caller.ts';
import type { Config } from './config.ts';
import { diffSettings, type SettingsChange } from './settings-diff.ts';
import { recordedPartOf } from './settings-file.ts';

/**
 * What a starting process does with a settings file that differs from the record. A new store always takes the file.
 * `ignore` is for a caller that applies or shows the file itself.
 */
export type SettingsPolicy = 'apply' | 'warn' | 'ignore';

/** What applying the settings file would change. */
export function pendingChanges(schema: Schema, config: Config): SettingsChange[] {
  return diffSettings(schema.recorded, schema.changedTo(recordedPartOf(config.settings)).recorded);
}

/** Records the settings file. Once this resolves, no process honours a right that the file took away. */
export async function applyFile(
  tree: Tree,
  config: Config,
  caller: Caller,
  options: { force?: boolean } = {},
): Promise<Applied & { changes: SettingsChange[] }> {
  const wanted = recordedPartOf(config.settings);
  const before = await tree.read(({ schema }) => schema);
  requireGrantedPoints(wanted.roles ?? {}, before.changedTo(wanted).space);
  const changes = pendingChanges(before, config);
  const applied = await applySettings(tree, caller, wanted, options);
  if (changes.some(({ path }) => path.startsWith('roles.'))) await outlastBriefCaches();
  return { ...applied, changes };
}

export async function reconcileSettings(tree: Tree, config: Config, policy: SettingsPolicy, log: Log): Promise<void> {
  if (!config.hasSettings || policy === 'ignore') return;
  const { settingsFile, settings } = config;
  const caller = adminCaller('settings');
  const { head, schema } = await tree.read(({ head, schema }) => ({ head, schema }));
  const isNew = head.seq === 0 && head.settingsId === '';
  if (isNew) return void (await applySettings(tree, caller, recordedPartOf(settings)));
  if (policy === 'apply') {
    const { changes } = await applyFile(tree, config, caller);
    const level = changes.every(({ kind }) => kind === 'added') ? 'info' : 'warn';
    for (const { path, text } of changes) log[level]({ setting: path }, `${settingsFile} ${text}`);
    return;
  }
  // A store of format 1 has no roles on record: they were read from the file alone.
  if (settings.roles && !schema.record.roles) {
    await applySettings(tree, caller, { ...schema.settings, roles: settings.roles });
  }
  if (await tree.read((reader) => pendingChanges(reader.schema, config).length > 0)) {
    log.warn({}, `${settingsFile} differs from the settings in the store, which apply. Run "foldex settings apply".`);
  }
}
