import type { Point, Space } from '../../dimensions/space.ts';
import { byCodeUnit } from '../../text/collation.ts';
import { type Json, propertyOf } from '../../tree/model/model.ts';
import { ALIASES_HEADER, OWN_HEADERS, qualified } from '../formats/own-table.ts';
import type { Content, Selection } from './selection.ts';

/** What the columns of one point have to hold. */
interface Group {
  hasAliases: boolean;
  /** For each property, whether its column has to hold JSON. */
  readonly properties: Map<string, boolean>;
}

interface Column {
  readonly header: string;
  readonly point: Point;
  cellOf(content: Content): string;
}

/**
 * The rows of a table for spreadsheets, in batches, the header first. It takes two walks, since the header depends on
 * every folder; the first yields empty batches. `escapeText` prepares a cell of text, as opposed to one of JSON.
 */
export async function* tableRows(
  space: Space,
  selection: Selection,
  escapeText: (text: string) => string = String,
): AsyncGenerator<string[][]> {
  const { points } = selection;
  const groups = new Map<Point, Group>(
    points.slice(0, 1).map((point) => [point, { hasAliases: false, properties: new Map() }]),
  );
  for await (const batch of selection.batches()) {
    for (const [point, { aliases, properties }] of batch.flatMap(({ folder }) => [
      ...selection.contentsOf(folder, points),
    ])) {
      const group = groups.get(point) ?? { hasAliases: false, properties: new Map() };
      groups.set(point, group);
      group.hasAliases ||= aliases.length > 0;
      for (const [key, value] of Object.entries(properties))
        group.properties.set(key, group.properties.get(key) || !isPlainText(value));
    }
    yield [];
  }

  const used = points.filter((point) => groups.has(point));
  const columns: Column[] = [
    ...used.map((point): Column => ({ header: 'title', point, cellOf: ({ title }) => escapeText(title) })),
    ...used
      .filter((point) => groups.get(point)?.hasAliases)
      .map(
        (point): Column => ({ header: ALIASES_HEADER, point, cellOf: ({ aliases }) => escapeText(listCell(aliases)) }),
      ),
    ...used.flatMap((point) =>
      [...(groups.get(point)?.properties ?? [])]
        .sort(([a], [b]) => byCodeUnit(a, b))
        .map(
          ([key, isJson]): Column => ({
            header: `${isJson ? 'json' : 'properties'}.${key}`,
            point,
            cellOf({ properties }) {
              const value = propertyOf(properties, key);
              if (value === undefined) return '';
              return isJson ? JSON.stringify(value) : escapeText(String(value));
            },
          }),
        ),
    ),
  ];
  yield [[...OWN_HEADERS, ...columns.map(({ header, point }) => qualified(header, point, space))]];
  for await (const batch of selection.batches()) {
    yield batch.map(({ folder }) => {
      const contents = selection.contentsOf(folder, used);
      const own = [folder.id, folder.parentId, folder.externalId, folder.name, folder.type].map((text) =>
        escapeText(text ?? ''),
      );
      const cells = columns.map(({ point, cellOf }) => {
        const content = contents.get(point);
        return content ? cellOf(content) : '';
      });
      return [...own, ...cells];
    });
  }
}

/** Whether the value is text that an import reads back from a cell unchanged. */
function isPlainText(value: Json): boolean {
  return (
    typeof value === 'string' && value !== '' && value === value.trim() && !/[\r\0]/.test(value) && value.isWellFormed()
  );
}

/** `a|b`, or JSON where an item has a mark at which an import would split it. */
function listCell(items: readonly string[]): string {
  return items.some((item) => /[|;,\n\r]|^\[/.test(item)) ? JSON.stringify(items) : items.join('|');
}
