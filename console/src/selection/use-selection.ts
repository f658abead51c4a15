import { useMemo, useState } from 'react';
import type { Folder } from '../data/api.ts';

/** As many as one batch takes, so that an action holds for all of them or for none. */
export const MAX_SELECTED = 1000;

export interface Selection {
  nodes: Folder[];
  has(id: string): boolean;
  /** With `isRange`, selects all from the node that was toggled last. */
  toggle(id: string, isRange?: boolean): void;
  add(nodes: Folder[]): void;
  selectAll(): void;
  clear(): void;
}

/** A selection among the nodes of a list. It starts afresh when `scope` changes. */
export function useSelection(listed: Folder[], scope: string): Selection {
  const [state, setState] = useState({ scope, ids: new Set<string>(), anchor: '' });
  if (state.scope !== scope) setState({ scope, ids: new Set(), anchor: '' });
  const { ids, anchor } = state;
  const nodes = useMemo(() => (ids.size > 0 ? listed.filter(({ id }) => ids.has(id)) : []), [listed, ids]);
  const select = (next: Folder[], last = ''): void =>
    setState({ scope, ids: new Set([...new Set(next.map(({ id }) => id))].slice(0, MAX_SELECTED)), anchor: last });
  return {
    nodes,
    has: (id) => ids.has(id),
    toggle(id, isRange) {
      const [from = -1, to = -1] = [anchor, id].map((end) => listed.findIndex((node) => node.id === end));
      const start = isRange && from >= 0 ? from : to;
      if (start === to && ids.has(id))
        select(
          nodes.filter((node) => node.id !== id),
          id,
        );
      else select([...nodes, ...listed.slice(Math.min(start, to), Math.max(start, to) + 1)], id);
    },
    add: (added) => select([...nodes, ...added]),
    selectAll: () => select(listed),
    clear: () => select([]),
  };
}
