import { quote } from '../../../common/errors.ts';
import type { Column } from '../columns/columns.ts';
import { compact } from '../columns/headers.ts';
import type { RowReader } from '../layouts/row-reader.ts';
import { type TableView, textIn } from '../layouts/table-view.ts';
import type { Row } from '../read/table.ts';

const LEFT_OUT = "A record's further rows, such as those of its variants and images, were left out";
const STORE_VIEWS_LEFT_OUT = "The rows of store views were left out; import a view's rows with --where and --dim";

/** BigCommerce says in a column what each row is. Its older export gives variants and rules titles of their own. */
const KIND_HEADER = /^item(type)?$/;
const UNTITLED_KIND = /^(variant|image|video)$/i;
const TITLED_KIND = /^(sku|rule)$/i;
const STORE_VIEW_HEADER = /^storeviewcode$/;
const DETAIL_HEADER = /variant|option|image/;

/**
 * Shops export a product's variants, images and translations as further rows, which have no categories. The result is
 * asked for each row in turn, and warns of those that it finds.
 */
export function furtherRowFinder(view: TableView): (row: Row, reader: RowReader) => boolean {
  const named = (header: RegExp): Column[] => view.columns.filter(({ name }) => header.test(compact(name)));
  const kindColumn = named(KIND_HEADER).find((column) => view.values(column).some((kind) => /^product$/i.test(kind)));
  const [[storeView], details] = [named(STORE_VIEW_HEADER), named(DETAIL_HEADER)];
  /** The id of the last row that was a record. */
  let lastId: string | undefined;

  const warningFor = (row: Row, reader: RowReader, id: string): string | undefined => {
    if (lastId === undefined || reader.linksIn(row)) return undefined;
    const [repeatsId, kind] = [id !== '' && id === lastId, textIn(row, kindColumn)];
    if (repeatsId && textIn(row, storeView)) return STORE_VIEWS_LEFT_OUT;
    if (TITLED_KIND.test(kind)) return LEFT_OUT;
    const belongsToLast =
      repeatsId || UNTITLED_KIND.test(kind) || (id === '' && details.some((column) => textIn(row, column)));
    return belongsToLast && reader.titlesIn(row).length === 0 ? LEFT_OUT : undefined;
  };
  return (row, reader) => {
    const id = reader.idIn(row);
    const warning = warningFor(row, reader, id);
    if (warning) view.stager.warn(row.line, warning, lastId && quote(lastId));
    else lastId = id;
    return warning !== undefined;
  };
}
