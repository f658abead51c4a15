import type { z } from 'zod';
import { LIMITS } from '../../common/limits.ts';
import type { SubtreeInput } from '../model/requests.ts';
import type { FolderView } from '../model/responses.ts';
import { listChildren } from './list-children.ts';
import { canRead, type ReadContext, requireVisible } from './locate.ts';
import { viewOf, viewsOf } from './views.ts';

export interface SubtreeItem {
  folder: FolderView;
  /** 0 for the top. */
  level: number;
}

type Read = <T>(work: (scope: ReadContext) => Promise<T>) => Promise<T>;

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
  const levels: Level[] = [];
  const visit = (folder: FolderView): SubtreeItem => {
    const level = levels.length;
    if (folder.hasChildren && level < depth) levels.push({ id: folder.id, waiting: [], cursor: undefined });
    return { folder, level };
  };
  const advance = async (scope: ReadContext): Promise<SubtreeItem[]> => {
    const items: SubtreeItem[] = [];
    for (let level = levels.at(-1); level && items.length < LIMITS.items; level = levels.at(-1)) {
      const next = level.waiting.pop();
      const parent = !next && level.cursor !== null && (await scope.reader.lineage(level.id));
      if (next) items.push(visit(next));
      else if (!parent || !canRead(scope, parent)) levels.pop();
      else {
        const page = await listChildren(scope, parent, {
          sort: input.sort,
          limit: 250,
          cursor: level.cursor ?? undefined,
        });
        level.waiting = (await viewsOf(scope.reader, page.items, scope.point)).reverse();
        level.cursor = page.nextCursor;
      }
    }
    return items;
  };
  yield* await read(async (scope) => {
    const top = visit(await viewOf(scope.reader, await requireVisible(scope, ref), scope.point));
    return [top, ...(await advance(scope))];
  });
  while (levels.length > 0) yield* await read(advance);
}
