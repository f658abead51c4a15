import type { ReactNode } from 'react';
import { api } from '../data/api.ts';
import { labelOf, pointOf, valueName } from '../data/points.ts';
import { useWorkspace } from '../data/workspace.ts';
import { go } from '../state/place.ts';
import { capitalized } from '../ui/format.ts';
import { Select } from '../ui/select.tsx';

/** A select for each dimension. If the settings exclude a combination, the other dimensions change to fit. */
export function PointSwitcher(): ReactNode {
  const { schema, point, session } = useWorkspace();
  const choose = (name: string, value: string): void => {
    const points = schema.points.filter(({ dim }) => dim[name] === value);
    const { label } = pointOf({ ...schema, points }, labelOf(point.dim));
    go({ dim: label });
    // The session remembers the point only for the next visit. The URL holds the current one.
    if (session.via === 'session') api.updateSession({ dim: label }).catch(() => {});
  };
  return Object.entries(schema.dimensions).map(([name, { values }]) => (
    <Select
      key={name}
      className="point"
      aria-label={capitalized(name)}
      title={capitalized(name)}
      value={point.dim[name] ?? ''}
      options={Object.keys(values)
        .filter((value) => schema.points.some(({ dim }) => dim[name] === value))
        .map((value) => [value, valueName(schema, name, value)])}
      onChange={(value) => choose(name, value)}
    />
  ));
}
