import { stringify } from 'csv-stringify/sync';
import type { Point } from '../../dimensions/space.ts';
import type { Schema } from '../../schema/schema.ts';
import { byCodeUnit } from '../../text/collation.ts';
import { ownVariant, variantAt } from '../../tree/model/lineage.ts';
import { type Folder, type Json, type Properties, propertyOf } from '../../tree/model/model.ts';
import { guarded } from '../formats/formula-guard.ts';
import { OWN_HEADERS, qualified } from '../formats/own-table.ts';
import type { Selection } from './selection.ts';

/** The columns of one point. */
interface Group {
  readonly point: Point;
  /** For each property, whether its column has to hold JSON. */
  readonly properties: Map<string, boolean>;
}

/** A table for spreadsheets. It takes two walks, since the header depends on every folder. */
export async function* csvText({ space }: Schema, selection: Selection): AsyncGenerator<string> {
  const groups = new Map<Point, Group>();
  const contentOf = (folder: Folder, point: Point): { title: string; properties: Properties } | undefined => {
    const variant = selection.point ? variantAt(folder, point) : ownVariant(folder, point.key);
    // A shared value stands once, with the first title, so that there is one place to change it.
    const first = points.find(({ key }) => selection.point || ownVariant(folder, key));
    return (
      variant && { title: variant.title, properties: { ...variant.properties, ...(first === point && folder.shared) } }
    );
  };
  const points = selection.point
    ? [selection.point]
    : [...new Set([space.defaultPoint, ...space.points, space.neutral])];
  for await (const batch of selection.batches()) {
    for (const { folder } of batch) {
      for (const point of points) {
        const content = contentOf(folder, point);
        if (!content) continue;
        const group = groups.get(point) ?? { point, properties: new Map() };
        groups.set(point, group);
        for (const [key, value] of Object.entries(content.properties))
          group.properties.set(key, group.properties.get(key) || !isPlainText(value));
      }
    }
    yield '';
  }

  const used = points.flatMap(
    (point, at) => groups.get(point) ?? (at === 0 ? [{ point, properties: new Map<string, boolean>() }] : []),
  );
  const columns = used.flatMap(({ point, properties }) =>
    [...properties].sort(([a], [b]) => byCodeUnit(a, b)).map(([key, isJson]) => ({ point, key, isJson })),
  );
  const headers = [
    ...OWN_HEADERS,
    ...used.map(({ point }) => qualified('title', point, space)),
    ...columns.map(({ point, key, isJson }) => qualified(`${isJson ? 'json' : 'properties'}.${key}`, point, space)),
  ];
  // The byte-order mark tells a spreadsheet that this is UTF-8.
  yield `\ufeff${lines([headers])}`;
  for await (const batch of selection.batches()) {
    const rows = batch.map(({ folder }) => {
      const contents = new Map(used.map(({ point }) => [point, contentOf(folder, point)]));
      const texts = [
        folder.id,
        folder.parentId,
        folder.externalId,
        folder.name,
        folder.type,
        ...[...contents.values()].map((content) => content?.title),
      ];
      const values = columns.map(({ point, key, isJson }) =>
        cellOf(propertyOf(contents.get(point)?.properties ?? {}, key), isJson),
      );
      return [...texts.map((text) => guarded(text ?? '')), ...values];
    });
    yield lines(rows);
  }
}

/** Whether the value is text that an import reads back from a cell unchanged. */
function isPlainText(value: Json): boolean {
  return (
    typeof value === 'string' && value !== '' && value === value.trim() && !/[\r\0]/.test(value) && value.isWellFormed()
  );
}

function cellOf(value: Json | undefined, isJson: boolean): string {
  if (value === undefined) return '';
  return isJson ? JSON.stringify(value) : guarded(String(value));
}

/** Also quotes cells with semicolons or tabs, where some spreadsheets would split them and start a formula. */
function lines(rows: string[][]): string {
  return stringify(rows, { record_delimiter: 'windows', quoted_match: /[;\t\r\n]/ });
}
