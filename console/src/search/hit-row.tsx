import type { ReactNode } from 'react';
import { Thumbnail } from '../contents/entry.tsx';
import type { Hit } from '../data/api.ts';
import { localeOf } from '../data/points.ts';
import { useWorkspace } from '../data/workspace.ts';
import { SelectBox } from '../selection/selection-bar.tsx';
import type { Selection } from '../selection/use-selection.ts';
import { pane, wantsFocus } from '../state/tree-state.ts';
import { Link } from '../ui/link.tsx';
import { Highlighted, Title } from '../ui/text.tsx';

/** Characters shown before and after a match in a long property. */
const CONTEXT = [40, 140] as const;

export function HitRow({ hit, selection, reason }: { hit: Hit; selection: Selection; reason?: string }): ReactNode {
  const { schema } = useWorkspace();
  const open = (): void => {
    pane.set('main');
    wantsFocus.set(true);
  };
  return (
    <li className="hit-row">
      <SelectBox node={hit} selection={selection} />
      <Thumbnail node={hit} />
      <Link className="hit" to={{ view: 'tree', folder: hit.id }} onFollow={open}>
        <span className="hit-title">
          <Title folder={hit}>
            <Highlighted text={hit.title} ranges={hit.highlights.title} />
          </Title>
          {reason && <span className="tag done">{reason}</span>}
          {hit.type !== 'Folder' && hit.type !== 'File' && (
            <span className="tag">{schema.nodeTypes[hit.type]?.label ?? hit.type}</span>
          )}
        </span>
        <small className="hit-path" lang={localeOf(schema, hit.dim)}>
          {stepsOf(hit)}
        </small>
        {aliasOf(hit)}
        {hit.snippets.length > 0
          ? hit.snippets.map(({ text, highlights }) => (
              <small key={text} className="snippet" dir="auto">
                <Highlighted text={text} ranges={highlights} />
              </small>
            ))
          : excerptOf(hit)}
      </Link>
    </li>
  );
}

/** The ancestors' titles, each with the part of the title path's highlights that falls into it. */
function stepsOf({ ancestors, highlights }: Hit): ReactNode {
  let offset = 0;
  if (ancestors.length === 0) return 'Top level';
  return ancestors.map(({ id, title }) => {
    const start = offset + 1;
    const escaped = title.replace(/[\\/]/g, '\\$&');
    offset = start + escaped.length;
    const placeOf = (at: number): number => escaped.slice(0, Math.max(0, at - start)).replace(/\\(.)/g, '$1').length;
    return (
      <span key={id}>
        <bdi>
          <Highlighted text={title} ranges={highlights.titlePath?.map((range) => range.map(placeOf))} />
        </bdi>
      </span>
    );
  });
}

function aliasOf({ aliases, highlights }: Hit): ReactNode {
  const index = aliases.findIndex((_, at) => highlights[`aliases.${at}`]);
  return (
    index >= 0 && (
      <small>
        Also called{' '}
        <bdi>
          <Highlighted text={aliases[index] ?? ''} ranges={highlights[`aliases.${index}`]} />
        </bdi>
      </small>
    )
  );
}

/** An excerpt of the first matching property, around its first match. */
function excerptOf({ properties, highlights }: Hit): ReactNode {
  for (const [key, value] of Object.entries(properties)) {
    for (const [index, item] of [value].flat().entries()) {
      const ranges = highlights[`properties.${key}${Array.isArray(value) ? `.${index}` : ''}`];
      if (!ranges?.[0]) continue;
      const [text, at] = [String(item), ranges[0][0] ?? 0];
      const [from, to] = [Math.max(0, at - CONTEXT[0]), at + CONTEXT[1]];
      const within = ranges.filter(([start = 0]) => start < to).map((range) => range.map((end) => end - from));
      return (
        <small>
          <bdi>{key}</bdi>: {from > 0 && '…'}
          <bdi>
            <Highlighted text={text.slice(from, to)} ranges={within} />
          </bdi>
          {to < text.length && '…'}
        </small>
      );
    }
  }
  return null;
}
