import { createReadStream, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Command } from 'commander';
import { packageFile } from '../../common/manifest.ts';
import { type Config, loadConfig } from '../../config/config.ts';
import { action, type Context, examples } from '../action.ts';
import { stopSignal } from './serve.ts';

export function addDemoCommand(program: Command): void {
  program
    .command('demo')
    .description('serve a small shop in three languages, embedded, from a temporary folder')
    .addHelpText('after', examples('demo'))
    .action(action(demo, { config: demoConfig }));
}

/** Whatever the environment says, the demo touches no real store. */
function demoConfig(): Promise<Config> {
  const dataDir = mkdtempSync(join(tmpdir(), 'foldex-demo-'));
  process.once('exit', () => rmSync(dataDir, { recursive: true, force: true }));
  const overrides = { FOLDEX_DATA_DIR: dataDir, FOLDEX_CONFIG: packageFile('examples/foldex.config.json') };
  return loadConfig({ overrides: { ...overrides, MONGO_URL: '', ELASTICSEARCH_URL: '', HOST: '' } });
}

async function demo(context: Context): Promise<void> {
  const { app, caller } = context;
  const stopped = stopSignal();
  const content = createReadStream(packageFile('examples/shop.csv'));
  const { created } = await app.transfer.import(caller, [{ name: 'shop.csv', content }]);
  await context.settle();
  const { url, close } = await (await import('../../http/serve.ts')).serve(app);
  context.print({ url }, [
    `Serving ${created} folders in English, German and Japanese on ${url}`,
    '',
    `  Console   ${url}/`,
    `  API docs  ${url}/docs`,
    '',
    'Requests to try:',
    `  curl '${url}/v1/folders?dim=language:ja'`,
    `  curl '${url}/v1/search?q=schuhe&dim=language:de&facet=tree'`,
    `  curl '${url}/v1/search?q=dog+beds'`,
    `  curl '${url}/v1/folders/%2Fpets/move' -H 'content-type: application/json' -d '{"parent":"/home-garden"}'`,
    `  curl '${url}/v1/resolve?url=/de/haustiere/hund'`,
    '',
    'Ctrl+C stops it, and drops your changes.',
  ]);
  await stopped;
  await close();
}
