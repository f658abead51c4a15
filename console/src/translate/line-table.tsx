import { defaultRangeExtractor, useVirtualizer } from '@tanstack/react-virtual';
import { CircleCheck } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useRef, useState } from 'react';
import { dimName, localeOf } from '../data/points.ts';
import { useWorkspace } from '../data/workspace.ts';
import { Empty } from '../ui/states.tsx';
import type { Line, Pair } from './translation.ts';
import { useTitleEdits } from './use-title-edits.ts';

export const FILTERS = {
  all: { label: 'All', test: (): boolean => true },
  untranslated: { label: 'Untranslated', test: ({ own }: Line): boolean => own === null },
  same: { label: 'Same as source', test: ({ own, source }: Line): boolean => own === source },
};

export type Filter = keyof typeof FILTERS;

interface Props {
  lines: Line[];
  pair: Pair;
  filter: Filter;
  onSaved(id: string, title: string): void;
}

export function LineTable({ lines, pair, filter, onSaved }: Props): ReactNode {
  const workspace = useWorkspace();
  const { schema } = workspace;
  const { edits, type, save, drop } = useTitleEdits(pair, onSaved);
  const [focused, setFocused] = useState('');
  const shown = lines.filter((line) => FILTERS[filter].test(line) || line.id === focused || edits.has(line.id));
  const focusIndex = shown.findIndex(({ id }) => id === focused);
  const scroller = useRef<HTMLDivElement>(null);
  const list = useVirtualizer({
    count: shown.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => 33,
    getItemKey: (index) => shown[index]?.id ?? index,
    overscan: 8,
    // The focused row and its neighbours stay rendered, so that the arrow keys always have a target.
    rangeExtractor: (range) =>
      [...new Set([focusIndex - 1, focusIndex, focusIndex + 1, ...defaultRangeExtractor(range)])]
        .filter((index) => index >= 0 && index < range.count)
        .sort((a, b) => a - b),
  });
  const [from, into] = [dimName(schema, pair.source.dim), dimName(schema, pair.target.dim)];

  const onKeyDown = (event: KeyboardEvent, line: Line, index: number): void => {
    if (event.nativeEvent.isComposing) return;
    if (event.key === 'Escape') drop(line);
    const step = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    const next = scroller.current?.querySelector<HTMLElement>(`[data-index="${index + step}"] input`);
    // Blur saves the title, except after an error.
    if (event.key === 'Enter' && (!next || edits.get(line.id)?.error)) save(line);
    next?.focus();
  };
  const rowOf = (line: Line, index: number, top: number): ReactNode => {
    const edit = edits.get(line.id);
    return (
      <div key={line.id} className="line" data-index={index} ref={list.measureElement} style={{ top }}>
        <label htmlFor={line.id} style={{ paddingLeft: filter === 'all' ? Math.min(line.level, 8) * 12 : 0 }}>
          <bdi lang={localeOf(schema, pair.source.dim)}>{line.source}</bdi>
          {filter !== 'all' && <small aria-hidden>{line.ancestors.at(-1)?.title}</small>}
        </label>
        <div>
          <input
            id={line.id}
            dir="auto"
            autoComplete="off"
            lang={localeOf(schema, pair.target.dim)}
            aria-invalid={!!edit?.error}
            aria-busy={edit?.isSaving}
            readOnly={!workspace.may('retitle', line, pair.target)}
            placeholder={line.own ?? line.fallback ?? 'Not translated'}
            value={edit?.text ?? line.own ?? ''}
            onChange={(event) => type(line, event.target.value)}
            onFocus={() => setFocused(line.id)}
            onBlur={() => {
              setFocused('');
              if (!edit?.error) save(line);
            }}
            onKeyDown={(event) => onKeyDown(event, line, index)}
          />
          {edit?.error && (
            <small className="fault" role="alert">
              {edit.error}
            </small>
          )}
        </div>
      </div>
    );
  };
  return (
    <section className="sheet" aria-label={`Titles in ${from} and ${into}`}>
      <div className="line sheet-head">
        <span>{from}</span>
        <span>{into}</span>
      </div>
      <div className="sheet-scroller" ref={scroller}>
        {shown.length === 0 && (
          <Empty icon={CircleCheck} title="Nothing to do here">
            Choose another folder in the tree, or another filter.
          </Empty>
        )}
        <div style={{ height: list.getTotalSize() }}>
          {list.getVirtualItems().map(({ index, start }) => shown[index] && rowOf(shown[index], index, start))}
        </div>
      </div>
    </section>
  );
}
