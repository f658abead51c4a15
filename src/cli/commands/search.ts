import { type Command, InvalidArgumentError, Option } from 'commander';
import { FoldexError, hasCode, quote } from '../../common/errors.ts';
import { FILE_KEYS, type FilterOperators, type PropertyFilter, type SearchQuery } from '../../search/requests.ts';
import type { FacetValue, Hit, SearchAnswer } from '../../search/responses.ts';
import { action, type Context, examples } from '../action.ts';
import { counted, note, table, warn } from '../output.ts';
import { withProgress } from '../progress-bar.ts';
import { wholeNumber } from './list.ts';

type Comparison = [key: string, operator: keyof typeof OPERATORS, value: string];
type SearchOptions = Omit<SearchQuery, 'q' | 'filter' | 'file'> & {
  filter?: Comparison[];
  file?: Comparison[];
  has?: string[];
  lacks?: string[];
};

const OPERATORS = { '=': undefined, '!=': 'not', '>=': 'gte', '>': 'gt', '<=': 'lte', '<': 'lt' } as const;

export function addSearchCommands(program: Command): void {
  const more = (value: string, before: string[] = []): string[] => [...before, value];
  program.commandsGroup('Look at the tree:');
  program
    .command('search [text...]')
    .description('find folders, files and records by their titles, ancestors, properties and text')
    .option('--kind <kind>', 'folder (the default), file or record; repeatable', more)
    .addOption(
      new Option('--match <kind>', 'all: every hit has every word; best: the folders that fit best').choices([
        'all',
        'best',
      ]),
    )
    .option('--under <folder>', 'only its descendants')
    .option('--parent <folder>', 'only its children')
    .option('--type <type>', 'a node type with its subtypes; repeatable', more)
    .option('--association <ref>', 'only folders with this ref; repeatable', more)
    .option('--filter <key=value>', 'a property; also with >=, >, <=, < and !=; repeatable', addComparison)
    .option('--file <key=value>', `as --filter, by a file's ${FILE_KEYS.join(', ')}`, addComparison)
    .option('--has <key>', 'only folders with this property; repeatable', more)
    .option('--lacks <key>', 'only folders without this property; repeatable', more)
    .option('--no-fallback', 'only folders with a variant of their own at the point')
    .option('--facet <name>', 'tree, type, association, kind, properties.KEY or file.KEY; repeatable', more)
    .option('--sort <order>', 'relevance, title, updatedAt, kind, properties.KEY or file.KEY; "-" in front reverses')
    .option('--limit <hits>', 'how many to print (default: 20)', wholeNumber)
    .option('--cursor <cursor>', 'go on where an earlier search ended')
    .option('--explain', 'say why each hit ranks where it does')
    .addHelpText(
      'after',
      examples(
        'search "dog beds" --facet tree',
        'search --match best "clear shower curtain"',
        'search --type Album --filter color=red --filter "shot>=now-7d"',
        'search --kind file gasket --file mediaType=application/pdf',
        'search --kind record --under /garden --facet tree --sort properties.price',
      ),
    )
    .action(action(search));
}

async function search(
  context: Context,
  words: string[],
  { under, parent, filter = [], file = [], has = [], lacks = [], ...rest }: SearchOptions,
): Promise<void> {
  const { app, caller, dim } = context;
  const query: SearchQuery = {
    ...rest,
    q: words.join(' '),
    under: under && (await context.ref(under)),
    parent: parent && (await context.ref(parent)),
    filter: filterOf(filter, has, lacks),
    file: filterOf(file, [], []),
  };
  const seq = await app.tree.read(({ head }) => head.seq);
  // An index that is behind may have no indexer but this process.
  let answer = await app.search
    .search(caller, dim, query, { timeoutMs: 0 })
    .catch((error) => (hasCode(error, 'index_behind') ? undefined : Promise.reject(error)));
  if (!answer || answer.seq < seq) {
    await catchUpOrWarn(context);
    answer = await app.search.search(caller, dim, query);
  }
  context.print(answer, [...hitLines(answer.items), ...Object.entries(answer.facets).flatMap(facetLines)]);
  if (context.json) return;
  note(summary(answer, query));
  if (answer.ignored?.length) note(`No hit has: ${answer.ignored.join(', ')}.`);
  if (!answer.nearest?.length) return;
  for (const line of ['The nearest, as --match best finds them:', ...hitLines(answer.nearest)]) note(line);
}

export async function catchUpOrWarn({ app }: Context): Promise<void> {
  const seq = await app.tree.read(({ head }) => head.seq);
  const isCaughtUp = await withProgress('Indexing', (report) => app.indexer.catchUp(seq, report));
  if (!isCaughtUp) warn('The index makes no progress, so hits may be missing; see "foldex index status".');
}

function addComparison(text: string, before: Comparison[] = []): Comparison[] {
  const match = /^(.+?)([<>]=?|!?=)(.*)$/s.exec(text);
  if (!match) throw new InvalidArgumentError('Write it like color=red or size>=5.');
  const [key, operator, value] = match.slice(1) as Comparison;
  if (before.some(([other, otherOperator]) => other === key && (otherOperator === '=') !== (operator === '='))) {
    throw new InvalidArgumentError('A property takes values, or comparisons, but not both.');
  }
  return [...before, [key, operator, value]];
}

function filterOf(comparisons: Comparison[], has: string[], lacks: string[]): Record<string, PropertyFilter> {
  const filters = new Map<string, PropertyFilter>();
  for (const [key, operator, value] of comparisons) {
    const name = OPERATORS[operator];
    const before = filters.get(key);
    const operand = name === 'not' ? [(before as FilterOperators)?.not ?? [], value].flat() : value;
    filters.set(key, name ? { ...(before as object), [name]: operand } : [...((before as string[]) ?? []), value]);
  }
  for (const key of [...has, ...lacks]) {
    const [before, exists] = [filters.get(key), !lacks.includes(key)];
    if (!exists && (has.includes(key) || Array.isArray(before))) {
      throw new FoldexError('invalid_request', `No folder both has and lacks ${quote(key)}.`);
    }
    if (!Array.isArray(before)) filters.set(key, { ...(before as object), exists });
  }
  return Object.fromEntries(filters);
}

function hitLines(hits: readonly Hit[]): string[] {
  return table(hits.map(({ titlePath, path }) => [titlePath, path])).flatMap((line, index) => [
    line,
    ...(hits[index]?.snippets ?? []).map(({ text }) => `    … ${text} …`),
    ...(hits[index]?.explanation ?? []).map(({ score, reason }) => `${score.toFixed(3).padStart(11)}  ${reason}`),
  ]);
}

function facetLines([name, values]: [string, FacetValue[]]): string[] {
  const rows = values.map(({ value, count, selected, title }) => [selected ? '*' : ' ', String(count), title ?? value]);
  return ['', `${name}:`, ...table(rows)];
}

function summary({ total, items, approximate, nextCursor }: SearchAnswer, { kind, file = {} }: SearchQuery): string {
  if (total === 0) return kind || Object.keys(file).length > 0 ? 'Nothing matches.' : 'No folder matches.';
  const count = items.length < total ? `${items.length} of ${counted(total, 'hit')}` : counted(total, 'hit');
  return `${count}${approximate ? ', allowing for typos' : ''}.${nextCursor ? ' Raise --limit for more.' : ''}`;
}
