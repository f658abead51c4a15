import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Command, OptionValues } from 'commander';
import { type App, type AppOptions, openApp } from '../app.ts';
import { FoldexError } from '../common/errors.ts';
import { isUuid } from '../common/ids.ts';
import { createLog } from '../common/logger.ts';
import { type Config, loadConfig } from '../config/config.ts';
import { resultOf } from '../jobs/result-of.ts';
import { Folders } from '../service/folder-service.ts';
import { isMissingStore } from '../store/missing-store.ts';
import { NAME_PATTERN } from '../text/names.ts';
import type { Written } from '../tree/db/tree.ts';
import type { Outcome } from '../tree/model/responses.ts';
import { adminCaller, type Caller } from '../tree/permissions/caller.ts';
import { commandLog, note, printLine, warn } from './output.ts';
import { withProgress } from './progress-bar.ts';

/** The app, the caller and the output format that a command works with. */
export class Context {
  readonly caller: Caller = adminCaller('cli');
  readonly folders: Folders;

  constructor(
    readonly app: App,
    readonly dim: string | undefined,
    readonly json: boolean,
  ) {
    this.folders = new Folders(app.tree, this.caller, { dim });
  }

  /** Prints `value` under `--json`, and the lines otherwise. */
  print(value: unknown, lines: string | readonly string[]): void {
    if (this.json) process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
    else for (const line of [lines].flat()) printLine(line);
  }

  /** Resolves an argument that names a folder: an id, a path or a title path. */
  async ref(text: string, dim = this.dim): Promise<string> {
    if (
      isUuid(text) ||
      text.startsWith('externalId:') ||
      text.split('/').every((name) => name === '' || NAME_PATTERN.test(name))
    )
      return text;
    return (await new Folders(this.app.tree, this.caller, { dim }).lookup({ titlePath: text })).id;
  }

  /** Waits until files are published, and search shows a journal position: by default, all that is written. False if it gives up. */
  async settle(seq?: number): Promise<boolean> {
    await this.app.files.finishPublishing().catch((error) => {
      if (!(error instanceof FoldexError)) throw error;
      warn(`The change is stored, but not published yet. ${error.message}`);
    });
    const wanted = seq ?? (await this.app.tree.read(({ head }) => head.seq));
    if (await withProgress('Indexing', (report) => this.app.indexer.catchUp(wanted, report))) return true;
    warn(
      'The change is stored, but the index makes no progress. Search will show it later; see "foldex index status".',
    );
    return false;
  }

  /** The answer of a write, once search shows it. */
  async written<T>(write: Promise<Written<T>>): Promise<T> {
    const { value, seq } = await write;
    await this.settle(seq);
    return value;
  }

  /** The result of long work, once its job has ended and search shows it. */
  async finished<T>(label: string, write: Promise<Written<Outcome<T>>>): Promise<T> {
    const { value: outcome } = await write;
    const value = await withProgress(label, (report) => resultOf(this.app.jobs, outcome, report));
    await this.settle();
    return value;
  }
}

export interface ActionOptions extends Pick<AppOptions, 'settings'> {
  /** The command creates a store that does not exist. Others refuse it, so that a mistyped place is noticed. */
  creates?: boolean;
  /** The command runs until it is stopped: it logs as a service does, and waits for servers that are starting. */
  service?: boolean;
  /** Replaces the reading of the environment and the settings file. It gets the command's options. */
  config?: (options: OptionValues) => Promise<Config>;
}

/** A commander action. The handler gets a `Context`, then the command's arguments and its options. */
export function action<Args extends unknown[]>(
  handler: (context: Context, ...args: Args) => Promise<void>,
  { settings, service = false, creates = service, config: configure = () => loadConfig() }: ActionOptions = {},
): (...args: unknown[]) => Promise<void> {
  return async (...args) => {
    const options = (args.at(-1) as Command).optsWithGlobals<{ dim?: string; json?: boolean; dryRun?: boolean }>();
    const config = await configure(options);
    const log = service || config.logLevel ? createLog({ level: config.logLevel }) : commandLog;
    const app = await openApp(config, { log, settings, wait: service, create: creates && !options.dryRun }).catch(
      (error) => {
        if (!creates || !isMissingStore(error)) throw error;
        if (!options.json) note('There is no store yet, so this dry run starts from an empty tree.');
        return openApp(withTemporaryStore(config), { log, settings });
      },
    );
    try {
      await handler(new Context(app, options.dim, options.json ?? false), ...(args as Args));
    } finally {
      await app.close();
    }
  };
}

/** The same settings on an empty embedded store, which is deleted when the process exits. */
export function withTemporaryStore(config: Config): Config {
  const dataDir = mkdtempSync(join(tmpdir(), 'foldex-'));
  process.once('exit', () => rmSync(dataDir, { recursive: true, force: true }));
  return { ...config, dataDir, mongoUrl: undefined, elasticsearch: undefined, redisUrl: undefined };
}

/** Text for `addHelpText('after', …)`. */
export function examples(...commands: string[]): string {
  return `\n${commands.length > 1 ? 'Examples' : 'Example'}:\n${commands.map((command) => `  foldex ${command}`).join('\n')}`;
}
