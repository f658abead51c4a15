import { requireWithin } from '../../common/limits.ts';
import type { ReadContext } from '../db/reader.ts';
import type { Lineage } from '../model/lineage.ts';
import type { FolderView } from '../model/responses.ts';
import { canRead } from '../permissions/visibility.ts';
import { findFolder } from './locate.ts';
import { viewBytes, viewOf, withFields } from './views.ts';

/** This many folders are looked up at once, and share their queries. */
const RUN = 100;

/** Makes the views of one answer that cannot be paged, and refuses it once it is too large. */
export function boundedViews(
  context: ReadContext,
  fields: readonly string[] | undefined,
): (lineage: Lineage) => Promise<FolderView> {
  let bytes = 0;
  return async (lineage) => {
    const view = await viewOf(context, lineage);
    bytes += viewBytes(view);
    requireWithin('lookupBytes', bytes, 'The size in bytes of the folders that were looked up so far');
    return withFields(view, fields);
  };
}

/** The folders that these refs name, in their order. What the caller cannot read at the point is `null`. */
export async function lookupMany(
  context: ReadContext,
  refs: readonly string[],
  fields: readonly string[] | undefined,
): Promise<(FolderView | null)[]> {
  const view = boundedViews(context, fields);
  const items: (FolderView | null)[] = [];
  for (let start = 0; start < refs.length; start += RUN) {
    const run = refs.slice(start, start + RUN).map(async (ref) => {
      const lineage = await findFolder(context.reader, ref);
      return lineage && canRead(context, lineage) ? view(lineage) : null;
    });
    items.push(...(await Promise.all(run)));
  }
  return items;
}
