import { createStore } from './store.ts';

const VIEWS = ['tree', 'search', 'translate', 'transfer', 'activity', 'trash', 'index', 'integrations'] as const;
const TEXTS = ['folder', 'dim', 'to', 'q', 'under', 'sort'] as const;

export type View = (typeof VIEWS)[number];
export type Choice = [facet: string, value: string];

/** The state that the URL holds. A parameter that the URL lacks is the empty string. */
export interface Place extends Record<(typeof TEXTS)[number], string> {
  view: View;
  choices: Choice[];
}

/** The delay before the URL is rewritten. Browsers refuse rewrites at the pace of a held key. */
const REWRITE_MS = 150;

export const place = createStore(read());
let rewrite: number | undefined;

addEventListener('popstate', () => {
  clearTimeout(rewrite);
  place.set(read());
});

/** Navigates, and adds a history entry. */
export function go(changes: Partial<Place>): void {
  const [before, after] = [hrefOf({}), hrefOf(changes)];
  if (before === after) return;
  clearTimeout(rewrite);
  history.replaceState(null, '', before);
  history.pushState(null, '', after);
  place.set({ ...place.get(), ...changes });
}

/** Navigates without a history entry, for typing and the arrow keys. */
export function adjust(changes: Partial<Place>): void {
  place.set({ ...place.get(), ...changes });
  clearTimeout(rewrite);
  rewrite = setTimeout(() => history.replaceState(null, '', hrefOf({})), REWRITE_MS);
}

export function hrefOf(changes: Partial<Place>): string {
  const next = { ...place.get(), ...changes };
  const query = new URLSearchParams(next.view === 'tree' && !next.q ? {} : { view: next.view });
  for (const key of TEXTS) if (next[key]) query.set(key, next[key]);
  for (const [facet, value] of next.choices) query.append(facet, value);
  return `${location.pathname}${query.size > 0 ? '?' : ''}${String(query).replaceAll('%3A', ':')}`;
}

function read(): Place {
  const query = new URLSearchParams(location.search);
  return {
    ...(Object.fromEntries(TEXTS.map((key) => [key, query.get(key) ?? ''])) as Omit<Place, 'view' | 'choices'>),
    view: VIEWS.find((view) => view === query.get('view')) ?? (query.has('q') ? 'search' : 'tree'),
    choices: [...query].filter(([key]) => /^(kind$|type$|association$|properties\.)/.test(key)),
  };
}
