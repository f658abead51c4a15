import type { z } from 'zod';
import { LIMITS } from '../../common/limits.ts';
import type { ReadContext } from '../db/reader.ts';
import { READ_BYTES } from '../db/store.ts';
import type { SubtreeInput } from '../model/requests.ts';
import { kindsIn } from '../model/requests.ts';
import type { FolderView } from '../model/responses.ts';
import { canRead } from '../permissions/visibility.ts';
import { listChildren } from './list-children.ts';
import { requireVisible } from './locate.ts';
import { viewBytes, viewOf, viewsOf } from './views.ts';

export interface SubtreeItem {
  folder: FolderView;
  /** 0 for the top. */
  level: number;
}

type Read = <T>(work: (context: ReadContext) => Promise<T>) => Promise<T>;

/** A folder whose children are being listed: those that are fetched and still to come, and the cursor of the rest. */
interface Level {
  id: string;
  waiting: FolderView[];
  cursor: string | null | undefined;
}

/**
 * A subtree depth first, each folder before its children. It takes a snapshot for each thousand folders, so a slow
 * consumer holds none open; a folder that is moved meanwhile may show twice or not at all.
 */
export async function* listSubtree(
  read: Read,
  ref: string,
  input: z.output<typeof SubtreeInput>,
): AsyncGenerator<SubtreeItem> {
  const depth = Math.min(input.depth ?? LIMITS.depth, LIMITS.depth);
  // Folders are the way to all that lies deeper, so a tree always has them.
  const kind = [...kindsIn({ kind: ['folder', ...kindsIn(input)] })];
  const levels: Level[] = [];
  const visit = (folder: FolderView): SubtreeItem => {
    const level = levels.length;
    if (folder.hasChildren && level < depth) levels.push({ id: folder.id, waiting: [], cursor: undefined });
    return { folder, level };
  };
  const advance = async (context: ReadContext): Promise<SubtreeItem[]> => {
    const items: SubtreeItem[] = [];
    let bytes = 0;
    for (let level = levels.at(-1); level && items.length < LIMITS.items && bytes < READ_BYTES; level = levels.at(-1)) {
      const next = level.waiting.pop();
      const parent = !next && level.cursor !== null && (await context.reader.lineage(level.id));
      bytes += next ? viewBytes(next) : 0;
      if (next) items.push(visit(next));
      else if (!parent || !canRead(context, parent)) levels.pop();
      else {
        const page = await listChildren(context, parent, {
          sort: input.sort,
          kind,
          limit: 250,
          cursor: level.cursor ?? undefined,
        });
        level.waiting = (await viewsOf(context.reader, page.items, context.point, kind)).reverse();
        level.cursor = page.nextCursor;
      }
    }
    return items;
  };
  yield* await read(async (context) => {
    const top = visit(await viewOf(context.reader, await requireVisible(context, ref), context.point, kind));
    return [top, ...(await advance(context))];
  });
  while (levels.length > 0) yield* await read(advance);
}
