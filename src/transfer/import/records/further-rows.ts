import { quote } from '../../../common/errors.ts';
import type { RowReader } from '../layouts/row-reader.ts';
import type { TableView } from '../layouts/table-view.ts';
import type { Row } from '../read/table.ts';

const LEFT_OUT = "A record's further rows, such as those of its variants and images, were left out";

/**
 * Shops export a product's variants and images as further rows, which repeat its id and have neither a title nor
 * categories. The result is asked for each row in turn, and warns of those that it finds.
 */
export function furtherRowFinder(view: TableView): (row: Row, reader: RowReader) => boolean {
  let lastId = '';
  return (row, reader) => {
    const id = reader.idIn(row);
    const isFurther = id !== '' && id === lastId && reader.titlesIn(row).length === 0 && !reader.linksIn(row);
    lastId = id;
    if (isFurther) view.stager.warn(row.line, LEFT_OUT, quote(id));
    return isFurther;
  };
}
