import { useQuery } from '@tanstack/react-query';
import { useEffect, useState } from 'react';
import { api, cache } from '../data/api.ts';
import { latestChanges } from '../data/live.ts';
import { type Line, loadLines, type Pair, withChanges, withTexts } from './translation.ts';

/** A larger subtree is loaded only on request. */
const LARGE = 25_000;
/** A subtree up to this size is loaded again by itself when its shape changes. */
const SMALL = 2000;

export interface Translation {
  lines: Line[] | undefined;
  error: Error | null;
  /** The size of a subtree that is too large to load without a click. */
  tooMany: number | undefined;
  isStale: boolean;
  load(): void;
  setText(id: string, title: string): void;
}

export function useTranslation(pair: Pair): Translation {
  const { top, source, target } = pair;
  const queryKey = ['translation', top, source.label, target.label, pair.field];
  const [isAsked, setAsked] = useState(false);
  const [staleAt, setStaleAt] = useState(0);
  const size = useQuery({
    queryKey: ['translation', 'size', top, source.label],
    queryFn: async () => (await api.search({ under: top || undefined, dim: source.label, limit: 0 })).total,
    retry: false,
    gcTime: 0,
  });
  const tooMany = !isAsked && size.data && size.data > LARGE ? size.data : undefined;
  const query = useQuery({
    queryKey,
    queryFn: ({ signal }) => loadLines(pair, signal),
    enabled: !size.isPending && !tooMany,
    structuralSharing: false,
    gcTime: 0,
  });

  useEffect(() =>
    latestChanges.subscribe(() => {
      const [changes, before] = [latestChanges.get(), cache.getQueryData<Line[]>(queryKey)];
      if (!before) return;
      const { lines, isStale } = changes ? withChanges(before, changes, pair) : { lines: before, isStale: true };
      cache.setQueryData(queryKey, lines, { updatedAt: query.dataUpdatedAt });
      if (isStale && lines.length <= SMALL) void query.refetch();
      else if (isStale) setStaleAt(query.dataUpdatedAt);
    }),
  );

  return {
    lines: query.data,
    error: query.error,
    tooMany,
    isStale: !!query.data && staleAt === query.dataUpdatedAt && !query.isFetching,
    load: () => (tooMany ? setAsked(true) : void query.refetch()),
    setText: (id, title) =>
      cache.setQueryData<Line[]>(queryKey, (lines) => lines && withTexts(lines, new Map([[id, title]])), {
        updatedAt: query.dataUpdatedAt,
      }),
  };
}
