import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { ineffectiveGrants } from '../../access/roles.ts';
import { FoldexError } from '../../common/errors.ts';
import { applyFile } from '../../config/apply-file.ts';
import { type Config, loadConfig } from '../../config/config.ts';
import { parseSettings, recordedPartOf, writeSettingsFile } from '../../config/settings-file.ts';
import { withLanguages } from '../../dimensions/languages.ts';
import { applySettings, sameSettings } from '../../tree/maintenance/apply-settings.ts';
import { action, type Context, examples } from '../action.ts';
import { counted, note, warn } from '../output.ts';

export function addSetupCommands(program: Command): void {
  program.commandsGroup('Set up:');
  program
    .command('init')
    .description('write a settings file if there is none, apply it, and create the store and the indices')
    .option('--languages <list>', 'languages to have, the default one first; de_CH falls back to de')
    .addHelpText('after', examples('init --languages en,de,de_CH'))
    .action(action(init, { creates: true, settings: 'ignore', config: configForInit }));
  const settings = program
    .command('settings')
    .description('show or apply the settings that the store records')
    .addHelpText('after', examples('settings show'));
  settings
    .command('show')
    .description('print the recorded settings')
    .addHelpText('after', examples('settings show'))
    .action(
      action(async (context) => {
        const recorded = await context.app.tree.read(({ schema }) => schema.recorded);
        context.print(recorded, JSON.stringify(recorded, null, 2).split('\n'));
      }),
    );
  settings
    .command('apply')
    .description('record the settings file in the store; all running processes follow')
    .option('--force', 'also when that hides or invalidates stored folders')
    .addHelpText('after', examples('settings apply'))
    .action(action(apply, { creates: true, settings: 'ignore' }));
}

/** Unlike other commands, `init` accepts a FOLDEX_CONFIG that does not exist yet. */
async function configForInit(): Promise<Config> {
  const withoutFile = await loadConfig({ settings: {} });
  return existsSync(withoutFile.settingsFile) ? loadConfig() : { ...withoutFile, hasSettings: false };
}

async function init(context: Context, { languages }: { languages?: string }): Promise<void> {
  const { tree, config, engine } = context.app;
  const faults = await engine.diagnose();
  if (faults.length > 0) {
    throw new FoldexError('search_unavailable', faults.map(({ cause, cure }) => `${cause} ${cure}`).join('\n'));
  }
  const { settingsFile, hasSettings } = config;
  // Without a file, what the store has recorded stays, so that `init` beside a running installation takes nothing away.
  const base = hasSettings ? recordedPartOf(config.settings) : await tree.read(({ schema }) => schema.recorded);
  const dimensions = languages === undefined ? base.dimensions : withLanguages(base.dimensions, languages);
  const settings = recordedPartOf(parseSettings({ ...base, dimensions }, '--languages'));
  const { seq } = await applySettings(tree, context.caller, settings);
  if (!hasSettings || !sameSettings(dimensions, base.dimensions)) await writeSettingsFile(settingsFile, settings);
  if (!(await context.settle(seq))) {
    throw new FoldexError(
      'index_behind',
      'The settings are applied, but the indices are not ready. Run "foldex doctor".',
    );
  }
  const { points } = await context.folders.schema();
  const labels = points.map(({ label }) => label);
  context.print({ settingsFile, points: points.map(({ dim }) => dim) }, [
    `Ready, ${config.mongoUrl ? 'on MongoDB and Elasticsearch' : `embedded in ${config.dataDir}`}. The settings are in ${settingsFile}.`,
    ...(labels[0] === 'none' ? [] : [`Points: ${labels.join('  ')}`]),
  ]);
}

async function apply(context: Context, { force }: { force?: boolean }): Promise<void> {
  const { tree, config } = context.app;
  if (!config.hasSettings) {
    throw new FoldexError(
      'invalid_settings',
      `There is no ${config.settingsFile} here. Run "foldex init", or set FOLDEX_CONFIG.`,
    );
  }
  const { changed, affected, seq, changes } = await applyFile(tree, config, context.caller, { force });
  for (const fault of await tree.read(ineffectiveGrants)) warn(fault);
  if (!context.json) for (const { text } of changes) note(text);
  if (affected > 0)
    warn(`This hid or invalidated ${counted(affected, 'folder')}. "foldex check" lists what is invalid.`);
  await context.settle(seq);
  context.print({ changed, affected }, changed ? 'The settings are applied.' : 'The store has these settings already.');
}
