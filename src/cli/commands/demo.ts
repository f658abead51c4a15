import { createReadStream } from 'node:fs';
import type { Command, OptionValues } from 'commander';
import { packageFile } from '../../common/manifest.ts';
import { type Config, loadConfig } from '../../config/config.ts';
import type { ImportFile } from '../../transfer/transfer.ts';
import { action, type Context, examples, withTemporaryStore } from '../action.ts';
import { stopSignal } from './serve.ts';

export function addDemoCommand(program: Command): void {
  program
    .command('demo')
    .description('serve a small shop in English, German and Japanese, embedded, from a temporary folder')
    .option('--port <port>', 'the port to listen on; by default PORT, or 3000')
    .addHelpText('after', examples('demo'))
    .action(action(demo, { creates: true, config: demoConfig }));
}

/** The demo touches no real store, whatever the environment says. */
async function demoConfig({ port }: OptionValues): Promise<Config> {
  const overrides = { FOLDEX_CONFIG: packageFile('examples/foldex.config.json'), PORT: port };
  return withTemporaryStore(
    await loadConfig({ overrides: { ...overrides, MONGO_URL: '', ELASTICSEARCH_URL: '', HOST: '' } }),
  );
}

async function demo(context: Context): Promise<void> {
  const { app, caller } = context;
  const stopped = stopSignal();
  const example = (name: string): ImportFile[] => [
    { name, content: createReadStream(packageFile(`examples/${name}`)) },
  ];
  const folders = await app.transfer.import(caller, example('shop.csv'));
  const home = Buffer.from('title:en,title:de,title:ja\nProducts,Produkte,商品');
  await app.transfer.import(caller, [{ name: 'home', content: [home] }]);
  const options = { type: 'Product', under: '/products', link: 'categories' };
  const products = await app.transfer.import(caller, example('products.csv'), options);
  const { uploadPaths } = await import('../../files/local/upload-paths.ts');
  await uploadPaths({ files: app.files, caller }, [packageFile('examples/Assets')], {});
  await app.files.finishReading();
  await context.settle();
  const { url, close } = await (await import('../../http/serve.ts')).serve(app);
  context.print({ url }, [
    `Serving ${folders.created + 1} folders in English, German and Japanese, with ${products.created} products, on ${url}`,
    '',
    `  Console   ${url}/`,
    `  API docs  ${url}/docs`,
    '',
    'Requests to try:',
    `  curl '${url}/v1/folders?dim=language:ja'`,
    `  curl '${url}/v1/search?q=schuhe&dim=language:de&facet=tree'`,
    `  curl '${url}/v1/search?q=soft+beds+for+small+dogs&match=best'`,
    `  curl '${url}/v1/search?kind=record&under=/sport-outdoors&facet=tree&facet=properties.color&sort=properties.price'`,
    `  curl '${url}/v1/folders/%2Fpets/move' -H 'content-type: application/json' -d '{"parent":"/home-garden"}'`,
    `  curl '${url}/v1/files/%2Fassets%2Fpictures%2Forchard-jpg/renditions/thumbnail' -o thumbnail.webp`,
    `  curl '${url}/v1/resolve?url=/de/haustiere/hund'`,
    '',
    'Ctrl+C stops it, and drops your changes.',
  ]);
  await stopped;
  await close();
}
