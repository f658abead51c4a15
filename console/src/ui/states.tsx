import { CircleAlert, Info, LoaderCircle, type LucideIcon, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { messageOf } from '../data/api.ts';
import type { List } from '../data/queries.ts';
import { Button } from './button.tsx';

interface EmptyProps {
  icon: LucideIcon;
  title: string;
  children?: ReactNode;
  actions?: ReactNode;
}

export function Empty({ icon: Icon, title, children, actions }: EmptyProps): ReactNode {
  return (
    <div className="empty">
      <Icon />
      <h2>{title}</h2>
      <p>{children}</p>
      {actions && <div className="cluster">{actions}</div>}
    </div>
  );
}

export function Loading({ children = 'Loading…' }: { children?: ReactNode }): ReactNode {
  return (
    <p className="loading" role="status">
      <LoaderCircle className="spin" /> {children}
    </p>
  );
}

const ICONS = { info: Info, warning: TriangleAlert, error: CircleAlert };

interface NoticeProps {
  tone?: keyof typeof ICONS;
  children: ReactNode;
  actions?: ReactNode;
}

export function Notice({ tone = 'info', children, actions }: NoticeProps): ReactNode {
  const Icon = ICONS[tone];
  return (
    <div className={`notice ${tone}`} role={tone === 'info' ? undefined : 'alert'}>
      <Icon />
      <div className="grow">{children}</div>
      {actions}
    </div>
  );
}

/** An error message. It renders nothing while there is no error. */
export function Failure({ error, retry }: { error: unknown; retry?(): unknown }): ReactNode {
  if (!error) return null;
  return (
    <Notice tone="error" actions={retry && <Button onClick={() => retry()}>Try again</Button>}>
      {messageOf(error)}
    </Notice>
  );
}

interface ListedProps<Item> {
  list: List<Item>;
  empty: ReactNode;
  children(items: Item[]): ReactNode;
}

/** A paged list, with its loading, empty and error states. */
export function Listed<Item>({ list, empty, children }: ListedProps<Item>): ReactNode {
  const { items, error, retry, more } = list;
  return (
    <>
      <Failure error={error} retry={retry} />
      {!items && !error && <Loading />}
      {items && (items.length > 0 || more ? children(items) : empty)}
      {more && (
        <Button className="more" onClick={more}>
          Load more
        </Button>
      )}
    </>
  );
}
