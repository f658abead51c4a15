import { quote } from '../../../common/errors.ts';
import { isUuid } from '../../../common/ids.ts';
import { splitTitles } from '../../../text/title-path.ts';
import type { ReadContext } from '../../../tree/db/reader.ts';
import { findFolder, followTitles } from '../../../tree/folders/locate.ts';
import { type Lineage, titlePathOf } from '../../../tree/model/lineage.ts';
import { NumberList } from '../../storage/number-list.ts';
import { SEVERAL } from '../staging/file-stager.ts';
import { batchesOf, type ImportContext } from '../staging/import-context.ts';
import { NONE } from '../staging/staging-table.ts';
import { isKnown } from './rights.ts';

/** What databases and spreadsheets write for "no parent". */
const NO_PARENT = /^[xt](0|0\.0|-1|-|null|nil|none|nan|\\n|\(none\))$/i;
/** Parents that mean "no parent" unless a folder has them: ids such as `root`, and an exported subtree's path. */
const PERHAPS_NO_PARENT = /^([xt](root|top|na|n\/a)$|p)/i;
const TOP = -3;

/** Finds each row's parent among the rows, or else among the stored folders. */
export async function linkParents(context: ImportContext, under: Lineage | null): Promise<void> {
  const { staging, diagnostics } = context;
  const { parentHandles, rowsByHandle, handles } = staging;
  const count = staging.size;
  const asked = new NumberList(0);
  const unknown = (row: number): { row: number; handle: number } | undefined => {
    const handle = parentHandles.get(row);
    if (handle === NONE || rowsByHandle.get(handle) !== NONE || asked.get(handle)) return undefined;
    asked.set(handle, 1);
    return { row, handle };
  };
  for await (const batch of batchesOf(count, unknown)) {
    const found = await context.tree.read((reader) =>
      Promise.all(
        batch.map(({ handle }) => storedParent({ ...context, reader }, handles.text(handle), context, under)),
      ),
    );
    for (const [at, { row, handle }] of batch.entries()) {
      const text = handles.text(handle);
      // pandas and R write 12 as 12.0 in a column that has empty cells.
      let parent = NO_PARENT.test(text) ? TOP : staging.rowNamed(text.replace(/^(x\d+)\.0$/, '$1'));
      const stored = found[at];
      if (parent === NONE && stored) {
        parent = staging.put(staging.location(row), { id: stored.folder.id, variants: [] });
        staging.mark(parent, 'anchor');
        staging.match(parent, stored.folder.id);
      }
      if (parent === NONE && PERHAPS_NO_PARENT.test(text)) {
        diagnostics.warn(
          staging.location(row),
          `The parent ${quote(text.slice(1))} is unknown, and was read as no parent`,
        );
        parent = TOP;
      }
      rowsByHandle.set(handle, parent);
    }
    context.report('checking', 0, count);
  }

  for (let row = 0; row < count; row++) {
    const handle = parentHandles.get(row);
    const parent = handle === NONE ? TOP : rowsByHandle.get(handle);
    if (parent >= 0) staging.parents.set(row, parent);
    else if (parent !== TOP) diagnostics.fault(staging.location(row), parentFault(handles.text(handle), parent));
  }
}

async function storedParent(
  scope: ReadContext,
  handle: string,
  context: ImportContext,
  under: Lineage | null,
): Promise<Lineage | undefined> {
  const { reader, point } = scope;
  const [kind, text] = [handle[0], handle.slice(1)];
  let found: Lineage | undefined;
  if (kind === 'x') found = await reader.byExternalId((context.options.idPrefix ?? '') + text);
  if (!found && (kind === 'p' || isUuid(text))) found = await findFolder(reader, text);
  if (kind === 't') {
    const titles = [...splitTitles(titlePathOf(under, point)), text];
    const path = await followTitles(reader, point, titles);
    found = path.depth === titles.length && path.found.length === 1 ? path.found[0] : undefined;
  }
  return found && isKnown(scope, found) ? found : undefined;
}

function parentFault(handle: string, row: number): string {
  const parent = quote(handle.slice(1));
  if (row === SEVERAL)
    return `Several rows have the parent's title ${parent}. Give the rows ids, or name parents by path.`;
  return `The parent ${parent} is neither in the file nor in the tree. Add it, or correct the row.`;
}
