import { ListFilter, SearchX } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useState } from 'react';
import type { Hit } from '../data/api.ts';
import { knownSeq } from '../data/live.ts';
import { useFolder } from '../data/queries.ts';
import { useWorkspace } from '../data/workspace.ts';
import { SelectionBar } from '../selection/selection-bar.tsx';
import { useSelection } from '../selection/use-selection.ts';
import { go, place } from '../state/place.ts';
import { useStore } from '../state/store.ts';
import { useSettled } from '../state/use-settled.ts';
import { Breadcrumbs } from '../ui/breadcrumbs.tsx';
import { Button } from '../ui/button.tsx';
import { counted, quoted } from '../ui/format.ts';
import { Section } from '../ui/section.tsx';
import { Select } from '../ui/select.tsx';
import { Empty, Listed, Notice } from '../ui/states.tsx';
import { Facets } from './facets.tsx';
import { HitRow } from './hit-row.tsx';
import { useExactMatches } from './use-exact-matches.ts';
import { useSearch } from './use-search.ts';

const SORTS = [
  ['', 'Best match'],
  ['title', 'Title'],
  ['-updatedAt', 'Last changed'],
] as const;

export function SearchView(): ReactNode {
  const { q, under, sort, choices } = useStore(place);
  const search = useSearch();
  const scope = useFolder(under).data;
  const [areFiltersOpen, setFiltersOpen] = useState(false);
  const first = search.error ? undefined : search.data?.pages[0];
  const isBehind = useSettled(!!first && first.seq < knownSeq(), 1500);
  const clear = (under || choices.length > 0) && (
    <Button onClick={() => go({ under: '', choices: [] })}>Clear the filters</Button>
  );
  const exact = useExactMatches(useSettled(q.trim(), 150));
  const reasons = new Map(exact.map(({ node, reason }) => [node.id, reason]));
  const found = search.data?.pages.flatMap(({ items }) => items) ?? [];
  const named = clear ? [] : exact.map(({ node }): Hit => ({ ...node, score: 0, highlights: {}, snippets: [] }));
  const hits = [...new Map([...named, ...found].map((hit) => [hit.id, hit])).values()];
  const nearest = hits.length === 0 ? (first?.nearest ?? []) : [];
  const selection = useSelection([...hits, ...nearest], JSON.stringify([q, under, choices]));
  const rowOf = (hit: Hit): ReactNode => (
    <HitRow key={hit.id} hit={hit} selection={selection} reason={reasons.get(hit.id)} />
  );
  const list = {
    items: first && hits,
    error: search.error,
    retry: search.refetch,
    more: first && search.hasNextPage ? () => search.fetchNextPage() : undefined,
  };
  return (
    <div className="page search-page" data-filters={areFiltersOpen ? 'open' : 'closed'}>
      <header>
        {scope && <Breadcrumbs label="Searching in" steps={[...scope.ancestors, scope]} to={(id) => ({ under: id })} />}
        <div className="heading">
          <h1 className="grow" aria-live="polite">
            {first ? counted(Math.max(first.total, hits.length), 'result') : 'Search'}
          </h1>
          {clear}
          {hits.length > 1 && (
            <Button look="quiet" onClick={selection.selectAll}>
              Select {list.more ? `these ${hits.length}` : 'all'}
            </Button>
          )}
          <Button
            className="filters-toggle"
            icon={ListFilter}
            aria-expanded={areFiltersOpen}
            onClick={() => setFiltersOpen(!areFiltersOpen)}
          >
            Filters
          </Button>
          <Select aria-label="Order" value={sort} options={SORTS} onChange={(next) => go({ sort: next })} />
        </div>
      </header>
      <aside className="facets" aria-label="Filters">
        {first && <Facets facets={first.facets} />}
      </aside>
      <div className="results">
        {isBehind && <Notice>The index is catching up, so the latest changes may be missing.</Notice>}
        {first?.approximate && first.total > 0 && <Notice>Nothing matches as typed. These are close.</Notice>}
        {!!first?.ignored?.length && first.total > 0 && (
          <Notice>Nothing has all the words. Ignored: {first.ignored.map(quoted).join(', ')}.</Notice>
        )}
        <Listed list={list} empty={<NoHits isFiltered={!!clear} />}>
          {() => (
            <ol aria-label="Hits" onKeyDown={walkHits}>
              {hits.map(rowOf)}
            </ol>
          )}
        </Listed>
        {nearest.length > 0 && (
          <Section title="The nearest">
            <ol onKeyDown={walkHits}>{nearest.map(rowOf)}</ol>
          </Section>
        )}
        <SelectionBar nodes={selection.nodes} onClear={selection.clear} />
      </div>
    </div>
  );
}

function NoHits({ isFiltered }: { isFiltered: boolean }): ReactNode {
  const { hasPoints } = useWorkspace();
  return (
    <Empty icon={SearchX} title="Nothing matches">
      Try fewer words{isFiltered && ', or clear the filters'}.
      {hasPoints && ' Search looks only in the language and market that are chosen above.'}
    </Empty>
  );
}

function walkHits(event: KeyboardEvent): void {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step) return;
  event.preventDefault();
  const stops = [...document.querySelectorAll<HTMLElement>('.search-box input, .hit')];
  stops[stops.indexOf(event.target as HTMLElement) + step]?.focus();
}
