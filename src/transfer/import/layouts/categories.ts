import { quote } from '../../../common/errors.ts';
import { separatorOf, stepsOf } from '../columns/separator.ts';
import { invalidFile } from '../diagnostics.ts';
import { namedColumns } from '../read/find-header.ts';
import { type Layout, type LayoutDetector, textIn } from './table-view.ts';

/** A shop's export of products, each with the paths of its categories. Only those are folders. */
export const categories: LayoutDetector = {
  name: 'categories',
  detect(view) {
    const column = view.propertyNamed(/^(product)?(categories|kategorien|catégories|categor[íi]as|categorie)(xyz)?$/);
    if (!column || view.values(column).every((text) => text === '')) return undefined;
    const reason = `The rows are products, filed by ${quote(column.name)}`;
    if (!view.isStated) {
      if (
        !view.propertyNamed(/^(sku|artikelnummer|ugs|ean\d*|(regular)?price\w*)$/) ||
        namedColumns(view.options).length > 0
      )
        return undefined;
      throw invalidFile(
        `${reason}. Give --layout categories to import the categories, or --layout flat for the products.`,
      );
    }
    const open = (): Layout => {
      for (const other of view.columns) other.role = other === column ? 'path' : 'ignored';
      const separator = view.options.separator ?? separatorOf(view.values(column).flatMap(pathsIn), false);
      const { key } = view.stager.point;
      return {
        separator,
        place(row, reader) {
          for (const text of pathsIn(textIn(row, column)))
            reader.addAtPath(
              row,
              stepsOf(text, separator).map((title) => [{ key, title }]),
            );
        },
      };
    };
    return { certainty: 'certain', reason, open };
  },
};

/** Commas part the paths. WooCommerce writes a title's own comma as `\,`. */
function pathsIn(text: string): string[] {
  return text
    .split(/(?<!\\),/)
    .map((item) => item.replaceAll('\\,', ',').trim())
    .filter(Boolean);
}
