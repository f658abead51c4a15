import { Command, Option } from 'commander';
import { note, printLine, table } from '../../src/cli/output.ts';
import { servers } from '../../test/support/servers.ts';
import { hasSharedData, sharedData } from '../../test/support/shared-data.ts';
import { CONTENDERS, type Contender } from './contenders.ts';
import { type KnownItemQuery, loadTaxonomy, type Taxonomy } from './known-items.ts';
import { loadWrittenSet, writtenSets } from './written-queries.ts';

const LANGUAGES = ['en', 'de', 'fr', 'es', 'tr', 'ja', 'zh-CN'];
/** Percent: of all known-item queries and of each kind; and hit@1 and hit@5 of a written set with `match=best`. */
const BAR = { knownItems: 99.5, eachKind: 95, written: { shoppers: [55, 72], industries: [37, 54] } };

interface Result extends KnownItemQuery {
  readonly language: string;
  readonly ids: readonly string[];
  readonly total: number;
  /** Of the first right hit, from 1. */
  readonly rank: number;
}

/** By the label of an engine in one of its modes. */
type Results = Map<string, Result[]>;

const program = new Command('npm run bench:relevance --')
  .description(
    'Asks Foldex and its peers queries that people wrote, and generated ones for known folders of a taxonomy.',
  )
  .option('--sets [folders...]', 'the written sets to ask, each a folder with tree.csv and queries.csv')
  .addOption(new Option('--only <part>').choices(['written', 'known-items']))
  .option('--seed <number>', 'picks the known-item queries', Number, 1)
  .option('--per-kind <number>', 'known-item queries of each kind in each language', Number, 100)
  .addOption(new Option('--languages <codes...>').choices(LANGUAGES).default(LANGUAGES))
  .addOption(new Option('--engines <names...>').choices(Object.keys(CONTENDERS)).default(Object.keys(CONTENDERS)))
  .option('--misses', 'list the queries that were not answered')
  .parse();
const options = program.opts<{
  sets?: string[];
  only?: string;
  seed: number;
  perKind: number;
  languages: string[];
  engines: string[];
  misses?: true;
}>();
if (!hasSharedData) program.error(`This needs the data in ${sharedData('')}.`);

const faults: string[] = [];
if (options.only !== 'known-items') await reportWritten();
if (options.only !== 'written') await reportKnownItems();
for (const fault of [
  '',
  ...(faults.length > 0 ? faults : ['No bar is missed, and no two engines that were asked disagree.']),
])
  printLine(fault);
if (faults.length > 0) process.exitCode = 1;

async function reportWritten(): Promise<void> {
  const sets = (options.sets ?? writtenSets()).map(loadWrittenSet);
  const results = await askAll(sets);
  const kinds = sets.map(({ queries }) => queries[0]?.kind ?? '');
  printTable(results, ['hit@1 / hit@5 / no hit, %', ...kinds], (all) =>
    by('kind', kinds, all).map((some) =>
      [within(1, some), within(5, some), share(some, ({ total }) => total === 0)].map((n) => n.toFixed(1)).join(' / '),
    ),
  );
  for (const [label, all] of [...results].filter(([label]) => label.endsWith('match=best'))) {
    for (const [kind, [first = 0, five = 0]] of Object.entries(BAR.written)) {
      const [some = []] = by('kind', [kind], all);
      if (within(1, some) < first || within(5, some) < five)
        faults.push(`${label} misses ${first} / ${five}% for the ${kind}.`);
    }
  }
}

async function reportKnownItems(): Promise<void> {
  const taxonomies: Taxonomy[] = [];
  for (const language of options.languages)
    taxonomies.push(await loadTaxonomy(language, options.seed, options.perKind));
  const kinds = [...new Set(taxonomies.flatMap(({ queries }) => queries.map(({ kind }) => kind)))];
  const results = await askAll(taxonomies);
  const answered = (some: Result[]): number => share(some, (result) => result.rank <= result.within);
  const percent = (some: Result[]): string => answered(some).toFixed(1);
  printTable(results, ['Answered, %', 'all', ...kinds], (all) => [all, ...by('kind', kinds, all)].map(percent));
  printTable(results, ['Answered, %', ...options.languages], (all) =>
    by('language', options.languages, all).map(percent),
  );
  printTable(results, ['Hits of a query', 'median', 'mean', '90th percentile', 'most'], hitCounts);
  for (const [label, all] of [...results].filter(([label]) => label.startsWith('Foldex'))) {
    if (answered(all) >= BAR.knownItems && by('kind', kinds, all).every((some) => answered(some) >= BAR.eachKind))
      continue;
    faults.push(`${label} misses ${BAR.knownItems}% of the known items, or ${BAR.eachKind}% of a kind.`);
  }
}

async function askAll(taxonomies: readonly Taxonomy[]): Promise<Results> {
  const results: Results = new Map();
  for (const contender of options.engines.map((name) => CONTENDERS[name] as Contender)) {
    if (contender.needsServers && !servers) note(`${contender.label} is left out: see "scripts/servers.sh".`);
    else for (const taxonomy of taxonomies) await ask(contender, taxonomy, results);
  }
  for (const match of ['all', 'best']) {
    const [first, second] = ['elasticsearch', 'sqlite'].map((name) =>
      results.get(`${CONTENDERS[name]?.label}, match=${match}`),
    );
    const differing =
      first?.filter(
        ({ total, ids }, at) => second && `${total} ${ids}` !== `${second[at]?.total} ${second[at]?.ids}`,
      ) ?? [];
    if (differing.length > 0)
      faults.push(
        `With match=${match}, the engines differ on ${differing.length} queries, such as "${differing[0]?.q}".`,
      );
  }
  return results;
}

async function ask(contender: Contender, taxonomy: Taxonomy, results: Results): Promise<void> {
  const { language, queries, rows } = taxonomy;
  note(`${contender.label}: ${queries.length} queries in ${language}`);
  const titleOf = (id?: string): string => rows.find((row) => row.id === id)?.title ?? 'nothing';
  const engine = await contender.load(taxonomy);
  try {
    for (const mode of contender.modes ?? [undefined]) {
      const label = mode ? `${contender.label}, ${mode}` : contender.label;
      const asked = results.get(label) ?? [];
      results.set(label, asked);
      for (const query of queries) {
        const { ids, total } = await engine.search(query.q, mode);
        const rank = ids.findIndex((id) => query.accept.includes(id)) + 1 || Number.POSITIVE_INFINITY;
        asked.push({ ...query, language, ids, total, rank });
        if (rank <= query.within || !options.misses) continue;
        note(
          `  ${mode ?? ''} ${query.kind}: "${query.q}" wanted ${titleOf(query.accept[0])}, found ${titleOf(ids[0])}`,
        );
      }
    }
  } finally {
    await engine.close();
  }
}

function printTable(results: Results, header: string[], cellsOf: (all: Result[]) => string[]): void {
  const rows = [...results].map(([label, all]) => [label, ...cellsOf(all)]);
  for (const line of ['', ...table([header, ...rows])]) printLine(line);
}

function by(field: 'kind' | 'language', values: string[], all: Result[]): Result[][] {
  return values.map((value) => all.filter((result) => result[field] === value));
}

function share(some: Result[], holds: (result: Result) => boolean): number {
  return (100 * some.filter(holds).length) / some.length;
}

function within(hits: number, some: Result[]): number {
  return share(some, ({ rank }) => rank <= hits);
}

function hitCounts(all: Result[]): string[] {
  const totals = all.map(({ total }) => total).sort((a, b) => a - b);
  const at = (fraction: number): string => String(totals[Math.floor(fraction * (totals.length - 1))]);
  return [at(0.5), (totals.reduce((sum, total) => sum + total, 0) / totals.length).toFixed(1), at(0.9), at(1)];
}
