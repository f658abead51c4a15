import { FoldexError } from '../../src/common/errors.ts';
import { isUuid } from '../../src/common/ids.ts';
import { readIndexState } from '../../src/search/consistency/index-state.ts';
import type { IndexOperation } from '../../src/search/engine/indices.ts';
import { findFolder, folderNotFound } from '../../src/tree/folders/locate.ts';
import type { IndexerContext } from '../context.ts';
import { isRebuildRequired } from '../generations/index-health.ts';
import { keyText, operationsAt } from '../projection/index-operations.ts';
import type { FolderDocuments } from '../responses.ts';
import { differences, faultOf, storedAt } from './compare.ts';

/** A folder's documents beside what they should be. An id need not be that of a live folder. */
export async function show(context: IndexerContext, ref: string): Promise<FolderDocuments> {
  const { id, isKnown, live, expected, space } = await context.tree.read(async (reader) => {
    const id = (await findFolder(reader, ref))?.folder.id ?? (isUuid(ref) ? ref.toLowerCase() : undefined);
    if (!id) throw folderNotFound(ref);
    const { space } = reader.schema;
    const keys = space.points.map(({ key }) => ({ point: key, id }));
    const { live } = await readIndexState(reader);
    const expected: IndexOperation[] = [];
    for await (const operation of operationsAt({ reader, readText: context.readText }, keys)) expected.push(operation);
    return { id, isKnown: !!(await reader.folder(id)), live, expected, space };
  });
  const stored = live
    ? await storedAt(context, live, expected).catch((error) => {
        throw isRebuildRequired(error)
          ? new FoldexError('index_behind', `${error.message} Run "foldex reindex".`)
          : error;
      })
    : undefined;
  if (!isKnown && !stored?.size) throw folderNotFound(ref);
  const seq = await context.tree.read(({ head }) => head.seq);
  const points = expected.map((operation) => {
    const found = stored?.get(keyText(operation));
    const indexed = found?.document ?? null;
    return {
      dim: space.dimOf(operation.point),
      state: faultOf(operation, found, seq) ?? ('ok' as const),
      version: found?.version ?? null,
      differences: indexed && operation.document ? differences(indexed, operation.document) : [],
      indexed: indexed && { ...indexed },
      expected: operation.document && { ...operation.document },
    };
  });
  return { folderId: id, points };
}
