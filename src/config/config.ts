import { existsSync } from 'node:fs';
import { z } from 'zod';
import { FoldexError } from '../common/errors.ts';
import { LOG_LEVELS } from '../common/logger.ts';
import { parse } from '../common/parse.ts';
import type { ElasticsearchOptions } from '../search/engine/elasticsearch/options.ts';
import {
  parseSettings,
  readSettingsFile,
  type Settings,
  type SettingsInput,
  settingsFileName,
} from './settings-file.ts';

const url = (scheme: RegExp, example: string): z.ZodOptional<z.ZodString> =>
  z.string().regex(scheme, `write a URL such as ${example}`).optional();

const Environment = z.object({
  MONGO_URL: url(/^mongodb(\+srv)?:\/\//, 'mongodb://localhost/foldex?replicaSet=rs0'),
  ELASTICSEARCH_URL: url(/^https?:\/\//, 'http://localhost:9200'),
  ELASTICSEARCH_USERNAME: z.string().optional(),
  ELASTICSEARCH_PASSWORD: z.string().optional(),
  ELASTICSEARCH_API_KEY: z.string().optional(),
  ELASTICSEARCH_CA_FILE: z.string().optional(),
  REDIS_URL: url(/^rediss?:\/\//, 'redis://localhost:6379'),
  FOLDEX_PREFIX: z
    .string()
    .regex(/^[a-z0-9][a-z0-9_-]{0,39}$/, 'use up to 40 lower-case letters, digits, "_" and "-"')
    .default('foldex'),
  FOLDEX_DATA_DIR: z.string().default('.foldex'),
  FOLDEX_CONFIG: z.string().optional(),
  FOLDEX_LOG_LEVEL: z.enum(LOG_LEVELS).optional(),
  HOST: z.string().default('127.0.0.1'),
  PORT: z.coerce.number('write a number').int().min(0).max(65_535).default(3000),
});

export type Environment = Readonly<Record<string, string | undefined>>;

export interface Config {
  readonly mongoUrl?: string;
  readonly elasticsearch?: ElasticsearchOptions;
  readonly redisUrl?: string;
  readonly prefix: string;
  readonly dataDir: string;
  readonly host: string;
  readonly port: number;
  readonly logLevel?: (typeof LOG_LEVELS)[number];
  readonly settings: Settings;
  /** False when there is no file and none were passed, so that `settings` are just the defaults. */
  readonly hasSettings: boolean;
  /** The file that is in use, or that `init` would write. */
  readonly settingsFile: string;
}

export interface ConfigSources {
  /** Replaces the process's environment. */
  env?: Environment;
  /** Variables that take precedence over the environment. */
  overrides?: Environment;
  /** Settings that replace the settings file. */
  settings?: SettingsInput;
}

/** The one reader of the environment. An empty variable counts as unset. */
export async function loadConfig({ env = process.env, overrides = {}, settings }: ConfigSources = {}): Promise<Config> {
  const entries = [...Object.entries(env), ...Object.entries(overrides).filter(([, value]) => value !== undefined)];
  const given = Object.entries(Object.fromEntries(entries)).filter(([, value]) => value !== '');
  const vars = parse(Environment, Object.fromEntries(given), 'invalid_settings');
  if (!vars.MONGO_URL !== !vars.ELASTICSEARCH_URL) {
    const [set, missing] = vars.MONGO_URL ? ['MONGO_URL', 'ELASTICSEARCH_URL'] : ['ELASTICSEARCH_URL', 'MONGO_URL'];
    throw new FoldexError(
      'invalid_settings',
      `${set} is set without ${missing}. Set both to run on the servers, or neither to run embedded.`,
    );
  }
  const settingsFile = settingsFileName(vars.FOLDEX_CONFIG);
  const hasFile = settings === undefined && (vars.FOLDEX_CONFIG !== undefined || existsSync(settingsFile));
  return {
    mongoUrl: vars.MONGO_URL,
    elasticsearch: vars.ELASTICSEARCH_URL
      ? {
          url: vars.ELASTICSEARCH_URL,
          username: vars.ELASTICSEARCH_USERNAME,
          password: vars.ELASTICSEARCH_PASSWORD,
          apiKey: vars.ELASTICSEARCH_API_KEY,
          caFile: vars.ELASTICSEARCH_CA_FILE,
        }
      : undefined,
    redisUrl: vars.MONGO_URL && vars.REDIS_URL,
    prefix: vars.FOLDEX_PREFIX,
    dataDir: vars.FOLDEX_DATA_DIR,
    host: vars.HOST,
    port: vars.PORT,
    logLevel: vars.FOLDEX_LOG_LEVEL,
    settings: hasFile
      ? parseSettings(await readSettingsFile(settingsFile), settingsFile)
      : parseSettings(settings ?? {}, 'settings'),
    hasSettings: hasFile || settings !== undefined,
    settingsFile,
  };
}
