import { Copy } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Folder } from '../data/api.ts';
import { dimName, isFallback, localeOf } from '../data/points.ts';
import { useWorkspace } from '../data/workspace.ts';
import { Button } from './button.tsx';
import { ago } from './format.ts';
import { toast } from './toasts.tsx';

interface TitleProps {
  folder: Pick<Folder, 'title' | 'dim' | 'variant'>;
  children?: ReactNode;
}

/** A title in its own language and direction. A fallback title is styled as such, and names its point. */
export function Title({ folder, children = folder.title }: TitleProps): ReactNode {
  const { schema, point } = useWorkspace();
  const lang = localeOf(schema, folder.variant);
  // Texts that hold for all languages, such as a file's name, lack no translation.
  const isBorrowed = isFallback(folder) && Object.keys(folder.variant).length > 0;
  const differing = Object.entries(folder.variant).filter(([name, value]) => point.dim[name] !== value);
  return (
    <>
      <bdi className={isBorrowed ? 'title fallback' : 'title'} lang={lang}>
        {children}
      </bdi>
      {isBorrowed && differing.length > 0 && (
        <span
          className="tag"
          title={`Not translated yet. Shown in ${dimName(schema, folder.variant)}`}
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

export function CopyButton({ text, label }: { text: string; label: string }): ReactNode {
  const copy = (): Promise<unknown> =>
    navigator.clipboard.writeText(text).then(
      () => toast({ text: 'Copied to the clipboard.' }),
      () => toast({ text: 'The browser refuses the clipboard. Select the text and copy it.', isError: true }),
    );
  return isSecureContext && <Button icon={Copy} label={label} onClick={copy} />;
}
