import type { z } from 'zod';
import { LIMITS } from '../../common/limits.ts';
import { countedViews, RefCounter } from '../associations/ref-counts.ts';
import type { ReadContext } from '../db/reader.ts';
import { READ_BYTES } from '../db/store.ts';
import type { SubtreeInput } from '../model/requests.ts';
import { kindsIn } from '../model/requests.ts';
import type { FolderView } from '../model/responses.ts';
import { canRead } from '../permissions/visibility.ts';
import { listChildren } from './list-children.ts';
import { requireVisible } from './locate.ts';
import { viewBytes, withFields } from './views.ts';

export interface SubtreeItem {
  folder: FolderView;
  /** 0 for the top. */
  level: number;
}

type Read = <T>(work: (context: ReadContext) => Promise<T>) => Promise<T>;

/** A folder whose children are being listed: those that are fetched and still to come, and the cursor of the rest. */
interface Level {
  id: string | null;
  waiting: FolderView[];
  cursor: string | null | undefined;
}

/**
 * A subtree, or with `null` the whole forest, depth first, each folder before its children. It takes a snapshot for
 * each thousand folders, so a slow consumer holds none open; a folder that is moved meanwhile may show twice or not at all.
 */
export async function* listSubtree(
  read: Read,
  ref: string | null,
  input: z.output<typeof SubtreeInput>,
): AsyncGenerator<SubtreeItem> {
  const depth = Math.min(input.depth ?? LIMITS.depth, LIMITS.depth);
  // Folders are the way to all that lies deeper, so a tree always has them.
  const kind = [...kindsIn({ kind: ['folder', ...kindsIn(input)] })];
  const levels: Level[] = [];
  const counter = input.counts ? new RefCounter() : undefined;
  const visit = (folder: FolderView): SubtreeItem => {
    const level = levels.length - (ref === null ? 1 : 0);
    if (folder.hasChildren && level < depth) levels.push({ id: folder.id, waiting: [], cursor: undefined });
    return { folder: withFields(folder, input.fields), level };
  };
  const advance = async (context: ReadContext): Promise<SubtreeItem[]> => {
    const items: SubtreeItem[] = [];
    let bytes = 0;
    for (let level = levels.at(-1); level && items.length < LIMITS.items && bytes < READ_BYTES; level = levels.at(-1)) {
      const next = level.waiting.pop();
      const parent = !next && level.cursor !== null && level.id && (await context.reader.lineage(level.id));
      bytes += next ? viewBytes(next) : 0;
      if (next) items.push(visit(next));
      else if (parent === false || (level.id !== null && !(parent && canRead(context, parent)))) levels.pop();
      else {
        const page = await listChildren(context, parent || null, {
          sort: input.sort,
          kind,
          limit: 250,
          cursor: level.cursor ?? undefined,
        });
        level.waiting = (await countedViews(context, page.items, kind, counter)).reverse();
        level.cursor = page.nextCursor;
      }
    }
    return items;
  };
  yield* await read(async (context) => {
    if (ref === null) levels.push({ id: null, waiting: [], cursor: undefined });
    const tops = ref === null ? [] : await countedViews(context, [await requireVisible(context, ref)], kind, counter);
    return [...tops.map(visit), ...(await advance(context))];
  });
  while (levels.length > 0) yield* await read(advance);
}
