import { fieldsError } from '../common/parse.ts';
import type { Point, Space } from './space.ts';

/** The part of an address that says its point. */
export interface Prefix {
  readonly point: Point;
  readonly host: string | null;
  /** Empty when the point's addresses start with a root's slug. */
  readonly segment: string;
  /** `/de`, `https://example.de/de` or the empty string. */
  readonly text: string;
}

/** Each point's prefix. Refuses settings under which two points would share one. */
export function prefixesOf(space: Space): Map<Point, Prefix> {
  const refuse = (field: string, message: string): never => {
    throw fieldsError('invalid_settings', [{ field, message }]);
  };
  const dimensions = Object.entries(space.dimensions);
  if (dimensions.filter(([, { url }]) => url === 'host').length > 1) {
    refuse('dimensions', 'only one dimension can appear as the host name');
  }
  const byText = new Map<string, Prefix>();
  for (const point of space.points) {
    let host: string | null = null;
    const parts: string[] = [];
    for (const [name, { url, values }] of dimensions) {
      const value = point.dim[name] ?? '';
      if (url !== 'host') parts.push(values[value]?.segment ?? value.toLowerCase());
      else host = values[value]?.host ?? refuse(`dimensions.${name}.values.${value}.host`, 'a host name is needed');
    }
    const segment = parts.filter(Boolean).join('_');
    const text = (host ? `https://${host}` : '') + (segment && `/${segment}`);
    const twin = byText.get(text)?.point;
    if (twin)
      refuse(
        'dimensions',
        `${twin.label} and ${point.label} would both be at ${text || '/'}; set a "segment" or "host"`,
      );
    byText.set(text, { point, host, segment, text });
  }
  return new Map([...byText.values()].map((prefix) => [prefix.point, prefix]));
}
