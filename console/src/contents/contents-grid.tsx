import { type ReactNode, useLayoutEffect, useState } from 'react';
import type { Folder } from '../data/api.ts';
import { useWorkspace } from '../data/workspace.ts';
import { SelectBox } from '../selection/selection-bar.tsx';
import { fileSize } from '../ui/format.ts';
import { typeName } from './columns.ts';
import { EntryLink, type ListProps, useEntries } from './entry.tsx';

const CARD = { width: 150, height: 170 };

export function ContentsGrid(props: ListProps): ReactNode {
  const { nodes, homeId, total, selection } = props;
  const { schema } = useWorkspace();
  const [perRow, setPerRow] = useState(3);
  const { scroller, rows, height, tabIndexOf, handlers } = useEntries(props, perRow, CARD.height);
  useLayoutEffect(() => {
    const element = scroller.current as HTMLElement;
    const measure = (): void => setPerRow(Math.max(1, Math.floor(element.clientWidth / CARD.width)));
    const observer = new ResizeObserver(measure);
    measure();
    observer.observe(element);
    return () => observer.disconnect();
  }, [scroller]);

  const cardOf = (node: Folder, index: number, top: number): ReactNode => (
    <li
      key={node.id}
      className="card"
      data-entry={index}
      data-selected={selection.has(node.id) || undefined}
      aria-setsize={total}
      aria-posinset={index + 1}
      style={{ top, height: CARD.height, left: `${(100 * (index % perRow)) / perRow}%`, width: `${100 / perRow}%` }}
    >
      <EntryLink node={node} homeId={homeId} tabIndex={tabIndexOf(index)}>
        <small>{[typeName(schema, node), node.file && fileSize(node.file.size)].filter(Boolean).join(' · ')}</small>
      </EntryLink>
      <SelectBox node={node} selection={selection} tabIndex={tabIndexOf(index)} />
    </li>
  );
  return (
    <div className="entries" ref={scroller}>
      <ul className="cards" aria-label="Contents" style={{ height }} {...handlers}>
        {rows.flatMap(({ index, start }) =>
          nodes.slice(index * perRow, (index + 1) * perRow).map((node, at) => cardOf(node, index * perRow + at, start)),
        )}
      </ul>
    </div>
  );
}
