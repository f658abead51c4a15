import type { Point, Space } from '../../dimensions/space.ts';

/** The first columns of an exported table, by which an import recognises it. Each is named after its role. */
export const OWN_HEADERS: readonly string[] = ['id', 'parent', 'externalId', 'name', 'type'];

/** The column of aliases in an exported table. Unlike one that is called `aliases`, it is not a property too. */
export const ALIASES_HEADER = 'folder.aliases';

/** The header with its point: `title`, `title:de`, `title:language=de&market=us` or `title:none`. */
export function qualified(header: string, point: Point, space: Space): string {
  if (point === space.neutral) return space.defaultPoint === point && !header.includes(':') ? header : `${header}:none`;
  const { language, ...others } = point.dim;
  const isPlain = language !== undefined && /^[a-z]{2}(_[A-Z]{2})?$/.test(language) && language !== 'id';
  const qualifier = isPlain && Object.keys(others).length === 0 ? language : point.label.replaceAll(':', '=');
  return `${header}:${qualifier.replaceAll(',', '&')}`;
}

/** Parses a property's header: `properties.KEY` holds text, and `json.KEY` values of any kind. */
export function ownColumn(header: string): { key: string; qualifier?: string; isJson: boolean } | undefined {
  const [, kind, key, qualifier] = /^(properties|json)\.(.+?)(?::([^:]+))?$/s.exec(header) ?? [];
  return key === undefined ? undefined : { key, qualifier, isJson: kind === 'json' };
}
