import { type Command, InvalidArgumentError } from 'commander';
import type { PropertyFilter, SearchQuery } from '../../search/requests.ts';
import type { FacetValue, Hit, SearchAnswer } from '../../search/responses.ts';
import { action, type Context, examples } from '../action.ts';
import { counted, note, table, warn } from '../output.ts';
import { withProgress } from '../progress-bar.ts';
import { wholeNumber } from './list.ts';

type Comparison = [key: string, operator: keyof typeof OPERATORS, value: string];
type SearchOptions = Omit<SearchQuery, 'q' | 'filter'> & { filter?: Comparison[] };

const OPERATORS = { '=': undefined, '>=': 'gte', '>': 'gt', '<=': 'lte', '<': 'lt' } as const;

export function addSearchCommands(program: Command): void {
  const more = (value: string, before: string[] = []): string[] => [...before, value];
  program.commandsGroup('Look at the tree:');
  program
    .command('search [text...]')
    .description('find folders by their titles, ancestors and properties')
    .option('--under <folder>', 'only its descendants')
    .option('--parent <folder>', 'only its children')
    .option('--type <type>', 'a node type with its subtypes; repeatable', more)
    .option('--association <ref>', 'only folders with this ref; repeatable', more)
    .option('--filter <key=value>', 'a property; also with >=, >, <= and <; repeatable', addComparison)
    .option('--no-fallback', 'only folders with a variant of their own at the point')
    .option('--facet <name>', 'tree, type, association or properties.KEY; repeatable', more)
    .option('--sort <order>', 'relevance, title, updatedAt or properties.KEY; "-" in front reverses')
    .option('--limit <hits>', 'how many to print (default: 20)', wholeNumber)
    .option('--cursor <cursor>', 'go on where an earlier search ended')
    .option('--explain', 'say why each hit ranks where it does')
    .addHelpText(
      'after',
      examples('search "dog beds" --facet tree', 'search --type Album --filter color=red --filter "shot>=now-7d"'),
    )
    .action(action(search));
}

async function search(
  context: Context,
  words: string[],
  { under, parent, filter, ...rest }: SearchOptions,
): Promise<void> {
  const { app, caller, dim } = context;
  const query: SearchQuery = {
    ...rest,
    q: words.join(' '),
    under: under && (await context.ref(under)),
    parent: parent && (await context.ref(parent)),
    filter: filter && filterOf(filter),
  };
  const seq = await app.tree.read(({ head }) => head.seq);
  let answer = await app.search.search(caller, dim, query);
  if (answer.seq < seq) {
    const isCaughtUp = await withProgress('Indexing', (report) => app.indexer.catchUp(seq, report));
    if (!isCaughtUp) warn('The index makes no progress, so hits may be missing; see "foldex index status".');
    answer = await app.search.search(caller, dim, query);
  }
  context.print(answer, [...hitLines(answer.items), ...Object.entries(answer.facets).flatMap(facetLines)]);
  if (!context.json) note(summary(answer));
}

function addComparison(text: string, before: Comparison[] = []): Comparison[] {
  const match = /^(.+?)([<>]=?|=)(.*)$/s.exec(text);
  if (!match) throw new InvalidArgumentError('Write it like color=red or size>=5.');
  const [key, operator, value] = match.slice(1) as Comparison;
  if (before.some(([other, otherOperator]) => other === key && (otherOperator === '=') !== (operator === '='))) {
    throw new InvalidArgumentError('A property takes values or a range, not both.');
  }
  return [...before, [key, operator, value]];
}

function filterOf(comparisons: Comparison[]): Record<string, PropertyFilter> {
  const filters = new Map<string, PropertyFilter>();
  for (const [key, operator, value] of comparisons) {
    const bound = OPERATORS[operator];
    const before = filters.get(key);
    filters.set(key, bound ? { ...(before as object), [bound]: value } : [...((before as string[]) ?? []), value]);
  }
  return Object.fromEntries(filters);
}

function hitLines(hits: readonly Hit[]): string[] {
  return table(hits.map(({ titlePath, path }) => [titlePath, path])).flatMap((line, index) => [
    line,
    ...(hits[index]?.explanation ?? []).map(({ score, reason }) => `${score.toFixed(3).padStart(11)}  ${reason}`),
  ]);
}

function facetLines([name, values]: [string, FacetValue[]]): string[] {
  const rows = values.map(({ value, count, selected, title }) => [selected ? '*' : ' ', String(count), title ?? value]);
  return ['', `${name}:`, ...table(rows)];
}

function summary({ total, items, approximate, nextCursor }: SearchAnswer): string {
  if (total === 0) return 'No folder matches.';
  const count = items.length < total ? `${items.length} of ${counted(total, 'hit')}` : counted(total, 'hit');
  return `${count}${approximate ? ', allowing for typos' : ''}.${nextCursor ? ' Raise --limit for more.' : ''}`;
}
