import type { Request, Response } from 'express';
import type { Point, Space } from '../../dimensions/space.ts';
import type { Tree } from '../../tree/db/tree.ts';

/** The point that `Accept-Language` asks for, as `dim` is written. `undefined` leaves it to the defaults. */
export async function languageDim(tree: Tree, req: Request, res: Response): Promise<string | undefined> {
  res.vary('Accept-Language');
  const wanted = req.acceptsLanguages().filter((tag) => tag !== '*');
  if (wanted.length === 0) return undefined;
  const points = candidates(await tree.read(({ schema }) => schema.space));
  for (const tag of wanted.slice(0, 20)) {
    const point = closest(points, tag.toLowerCase());
    if (point) return point.label;
  }
  return undefined;
}

/** The points, those with the fewest non-default values first. */
function candidates({ points, defaultPoint }: Space): Point[] {
  const distance = ({ dim }: Point): number =>
    Object.keys(dim).filter((key) => dim[key] !== defaultPoint.dim[key]).length;
  return points.toSorted((a, b) => distance(a) - distance(b));
}

/** The best point for a language tag: `de-AT` takes `de-AT`, else `de`, else another German such as `de-CH`. */
function closest(points: Point[], tag: string): Point | undefined {
  const parts = tag.split('-').slice(0, 8);
  for (let length = parts.length; length > 0; length--) {
    const prefix = parts.slice(0, length).join('-');
    const point =
      points.find(({ locale }) => locale.toLowerCase() === prefix) ??
      points.find(({ locale }) => locale.toLowerCase().startsWith(`${prefix}-`));
    if (point) return point;
  }
  return undefined;
}
