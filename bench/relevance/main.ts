import { Command, Option } from 'commander';
import { note, printLine, table } from '../../src/cli/output.ts';
import { servers } from '../../test/support/servers.ts';
import { hasSharedData, sharedData } from '../../test/support/shared-data.ts';
import { CONTENDERS, type Contender } from './contenders.ts';
import { type KnownItemQuery, loadTaxonomy, type Taxonomy } from './known-items.ts';

const LANGUAGES = ['en', 'de', 'fr', 'es', 'tr', 'ja', 'zh-CN'];
const BAR = { overall: 98, eachKind: 95 };

interface Result extends KnownItemQuery {
  readonly language: string;
  readonly ids: readonly string[];
  readonly total: number;
  readonly isAnswered: boolean;
}

const program = new Command('npm run bench:relevance --')
  .description('Looks for known folders of the Shopify taxonomy, in Foldex and in its peers.')
  .option('--seed <number>', 'picks the queries', Number, 1)
  .option('--per-kind <number>', 'queries of each kind in each language', Number, 100)
  .addOption(new Option('--languages <codes...>').choices(LANGUAGES).default(LANGUAGES))
  .addOption(new Option('--engines <names...>').choices(Object.keys(CONTENDERS)).default(Object.keys(CONTENDERS)))
  .option('--misses', 'list the queries that were not answered')
  .parse();
const options = program.opts<{
  seed: number;
  perKind: number;
  languages: string[];
  engines: string[];
  misses?: true;
}>();
if (!hasSharedData) program.error(`This needs the Shopify taxonomy in ${sharedData('shopify')}.`);

const taxonomies: Taxonomy[] = [];
for (const language of options.languages) taxonomies.push(await loadTaxonomy(language, options.seed, options.perKind));
const kinds = [...new Set(taxonomies.flatMap(({ queries }) => queries.map(({ kind }) => kind)))];

const results = new Map<Contender, Result[]>();
for (const contender of options.engines.map((name) => CONTENDERS[name] as Contender)) {
  if (contender.needsServers && !servers) note(`${contender.label} is left out: see "scripts/servers.sh".`);
  else results.set(contender, await ask(contender));
}

printTable(['Answered, %', 'all', ...kinds], (all) => [all, ...by('kind', kinds, all)].map(percent));
printTable(['Answered, %', ...options.languages], (all) => by('language', options.languages, all).map(percent));
printTable(['Hits of a query', 'median', 'mean', '90th percentile', 'most'], hitCounts);
judge();

async function ask(contender: Contender): Promise<Result[]> {
  const asked: Result[] = [];
  for (const taxonomy of taxonomies) {
    const { language, queries } = taxonomy;
    note(`${contender.label}: ${queries.length} queries in ${language}`);
    const engine = await contender.load(taxonomy);
    try {
      for (const query of queries) {
        const { ids, total } = await engine.search(query.q);
        const isAnswered = ids.slice(0, query.within).some((id) => query.accept.includes(id));
        asked.push({ ...query, language, ids, total, isAnswered });
        if (isAnswered || !options.misses) continue;
        const titleOf = (id?: string): string | undefined => taxonomy.rows.find((row) => row.id === id)?.title;
        note(`  ${query.kind}: "${query.q}" wanted ${titleOf(query.accept[0])}, found ${titleOf(ids[0]) ?? 'nothing'}`);
      }
    } finally {
      await engine.close();
    }
  }
  return asked;
}

/** Fails the run when Foldex misses the bar, or when its two engines disagree. */
function judge(): void {
  const own = [CONTENDERS.elasticsearch, CONTENDERS.sqlite].flatMap((one) => {
    const all = results.get(one as Contender);
    return all ? [all] : [];
  });
  const isGood = own.every(
    (all) => share(all) >= BAR.overall && by('kind', kinds, all).every((some) => share(some) >= BAR.eachKind),
  );
  const [first = [], second = first] = own;
  const answerOf = (result?: Result): string => `${result?.total} ${result?.ids}`;
  const differing = first.filter((result, index) => answerOf(result) !== answerOf(second[index]));
  printLine('');
  if (own.length === 2)
    printLine(`Foldex's engines differ in hits, order or total on ${differing.length} of ${first.length} queries.`);
  if (own.length > 0)
    printLine(`Foldex ${isGood ? 'reaches' : 'misses'} ${BAR.overall}% overall and ${BAR.eachKind}% of each kind.`);
  for (const { language, q } of options.misses ? differing : []) note(`  ${language}: "${q}"`);
  if (!isGood || differing.length > 0) process.exitCode = 1;
}

function printTable(header: string[], cellsOf: (all: Result[]) => string[]): void {
  const rows = [...results].map(([{ label }, all]) => [label, ...cellsOf(all)]);
  for (const line of ['', ...table([header, ...rows])]) printLine(line);
}

function by(field: 'kind' | 'language', values: string[], all: Result[]): Result[][] {
  return values.map((value) => all.filter((result) => result[field] === value));
}

function share(some: Result[]): number {
  return (100 * some.filter(({ isAnswered }) => isAnswered).length) / some.length;
}

function percent(some: Result[]): string {
  return share(some).toFixed(1);
}

function hitCounts(all: Result[]): string[] {
  const totals = all.map(({ total }) => total).sort((a, b) => a - b);
  const at = (fraction: number): string => String(totals[Math.floor(fraction * (totals.length - 1))]);
  return [at(0.5), (totals.reduce((sum, total) => sum + total, 0) / totals.length).toFixed(1), at(0.9), at(1)];
}
