import type { ReactNode } from 'react';
import type { Place } from '../state/place.ts';
import { Link } from './link.tsx';

interface Props {
  label: string;
  /** The ancestors, from the root down. */
  steps: { id: string; title: string }[];
  /** The link of a breadcrumb. The top of the tree has the empty id. */
  to(id: string): Partial<Place>;
}

export function Breadcrumbs({ label, steps, to }: Props): ReactNode {
  return (
    <nav className="breadcrumbs" aria-label={label}>
      <ol>
        {[{ id: '', title: 'All folders' }, ...steps].map(({ id, title }) => (
          <li key={id}>
            <Link to={to(id)}>
              <bdi>{title}</bdi>
            </Link>
          </li>
        ))}
      </ol>
    </nav>
  );
}
