import type { ReactNode } from 'react';
import type { Folder } from '../data/api.ts';
import { dimName, isFallback, localeOf } from '../data/points.ts';
import { useWorkspace } from '../data/workspace.ts';
import { ago } from './format.ts';

interface TitleProps {
  folder: Pick<Folder, 'title' | 'dim' | 'variant'>;
  children?: ReactNode;
}

/** A title in its own language and direction. A fallback title is styled as such, and names its point. */
export function Title({ folder, children = folder.title }: TitleProps): ReactNode {
  const { schema, point } = useWorkspace();
  const lang = localeOf(schema, folder.variant);
  const differing = Object.entries(folder.variant).filter(([name, value]) => point.dim[name] !== value);
  return (
    <>
      <bdi className={isFallback(folder) ? 'title fallback' : 'title'} lang={lang}>
        {children}
      </bdi>
      {isFallback(folder) && differing.length > 0 && (
        <span
          className="tag"
          title={`Falls back to ${dimName(schema, folder.variant)}`}
          data-mark={differing.map(([, value]) => value).join(' ')}
        />
      )}
    </>
  );
}

/** `text` with marks at the offsets that search gives. */
export function Highlighted({ text, ranges = [] }: { text: string; ranges?: number[][] }): ReactNode {
  const parts: ReactNode[] = [];
  let shown = 0;
  for (const [from = 0, end = 0] of ranges) {
    const start = Math.max(from, shown);
    if (end <= start) continue;
    parts.push(text.slice(shown, start), <mark key={start}>{text.slice(start, end)}</mark>);
    shown = end;
  }
  return [...parts, text.slice(shown)];
}

export function Time({ at }: { at: string }): ReactNode {
  return (
    <time dateTime={at} title={new Date(at).toLocaleString()}>
      {ago(at)}
    </time>
  );
}
