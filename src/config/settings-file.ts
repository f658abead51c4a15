import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import type { z } from 'zod';
import { IndexSettings } from '../../indexer/settings.ts';
import { AccessSettings } from '../access/settings.ts';
import { FoldexError } from '../common/errors.ts';
import { parse } from '../common/parse.ts';
import { MediaSettings } from '../media/settings.ts';
import { Schema } from '../schema/schema.ts';
import { RecordedSettings } from '../schema/settings.ts';
import { Presets } from '../transfer/presets.ts';
import { Retention } from '../tree/maintenance/retention.ts';
import { WebhookSettings } from '../webhooks/settings.ts';
import { HttpSettings } from './http-settings.ts';
import { NeosSettings } from './neos-settings.ts';

/** The settings file. The keys that are added here are not recorded: they hold for the process that reads them. */
export const Settings = RecordedSettings.extend({
  retention: Retention,
  index: IndexSettings,
  presets: Presets,
  access: AccessSettings,
  http: HttpSettings,
  neos: NeosSettings,
  webhooks: WebhookSettings,
  media: MediaSettings,
});

export type Settings = z.output<typeof Settings>;
export type SettingsInput = z.input<typeof Settings>;

const USUAL_FILES = ['foldex.config.json', 'foldex.config.yaml', 'foldex.config.yml'] as const;

/** The file that is in use, or that `init` would write. */
export function settingsFileName(given: string | undefined): string {
  return given ?? USUAL_FILES.find((name) => existsSync(name)) ?? USUAL_FILES[0];
}

export function recordedPartOf(settings: Settings): RecordedSettings {
  const entries = Object.entries(settings).filter(
    ([key, value]) => key in RecordedSettings.shape && value !== undefined,
  );
  return Object.fromEntries(entries) as RecordedSettings;
}

/** Checks settings. `source` names their origin in the error. */
export function parseSettings(input: unknown, source: string): Settings {
  try {
    const settings = parse(Settings, input, 'invalid_settings');
    new Schema().changedTo(recordedPartOf(settings));
    return settings;
  } catch (error) {
    if (!(error instanceof FoldexError)) throw error;
    throw new FoldexError('invalid_settings', `${source}: ${error.message}`, error.details);
  }
}

/** The file's content, not yet checked. */
export async function readSettingsFile(file: string): Promise<unknown> {
  try {
    const text = readFileSync(file, 'utf8').replace(/^\uFEFF/, '');
    return (isYaml(file) ? (await import('yaml')).parse(text) : JSON.parse(text)) ?? {};
  } catch (error) {
    const [reason] = (error as Error).message.split('\n');
    throw new FoldexError('invalid_settings', `The settings file ${file} cannot be read: ${reason}`);
  }
}

/** Writes a new file, or the added dimension values into one that exists. In YAML, the comments stay. */
export async function writeSettingsFile(file: string, settings: RecordedSettings): Promise<void> {
  const { dimensions } = settings;
  const exists = existsSync(file);
  if (!isYaml(file)) {
    const others = exists ? ((await readSettingsFile(file)) as object) : settings;
    return writeFileSync(file, `${JSON.stringify({ ...others, dimensions }, null, 2)}\n`);
  }
  const yaml = await import('yaml');
  const document = yaml.parseDocument(exists ? readFileSync(file, 'utf8') : yaml.stringify(settings));
  for (const [name, { default: usual, values }] of Object.entries(dimensions)) {
    document.setIn(['dimensions', name, 'default'], usual);
    for (const [value, own] of Object.entries(values)) {
      const path = ['dimensions', name, 'values', value];
      if (!document.hasIn(path)) document.setIn(path, own);
    }
  }
  writeFileSync(file, document.toString());
}

function isYaml(file: string): boolean {
  return /\.ya?ml$/i.test(file);
}
