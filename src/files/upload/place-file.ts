import type { z } from 'zod';
import { fieldsError } from '../../common/parse.ts';
import type { NodeType } from '../../schema/node-types.ts';
import type { ReadContext } from '../../tree/db/reader.ts';
import type { WriteContext } from '../../tree/db/transaction.ts';
import { createFolder } from '../../tree/folders/create-folder.ts';
import { requireParent } from '../../tree/folders/locate.ts';
import { updateFolder } from '../../tree/folders/update-folder.ts';
import { below, type Lineage } from '../../tree/model/lineage.ts';
import { requireRight } from '../../tree/permissions/rights.ts';
import { readableVariants } from '../../tree/permissions/visibility.ts';
import { titleTaken } from '../../tree/rules/sibling-rules.ts';
import type { NamedBytes } from '../context.ts';
import { queueReading } from '../reading/queue.ts';
import type { UploadInput } from '../requests.ts';
import { addRevision, firstRevision } from './revisions.ts';
import { clashesWith, freeTitle } from './titles.ts';

type Input = z.output<typeof UploadInput>;

interface Placement {
  readonly parent: Lineage | null;
  readonly type: NodeType;
  readonly title: string;
  /** The file that gets a new revision, in place of a new file. */
  readonly replaced?: Lineage;
}

/** Where an upload would go. It is asked before the bytes are received too, so that a refusal comes early. */
export async function placementOf(context: ReadContext, folder: string | null, input: Input): Promise<Placement> {
  const { reader, point } = context;
  const parent = await requireParent(context, folder);
  const type = fileType(context, input.type);
  const parentId = parent?.folder.id ?? null;
  const { title, onConflict } = input;
  const clashes = await clashesWith(reader, parentId, [{ key: point.key, title }]);
  const [sibling, ...others] = new Set(clashes.map((clash) => clash.sibling));
  if (onConflict === 'replace' && sibling?.kind === 'file' && others.length === 0) {
    const replaced = below(parent, sibling);
    if (readableVariants(context, replaced).length > 0) {
      requireRight(context, 'edit', replaced);
      return { parent, type, title, replaced };
    }
  }
  requireRight(context, 'create', parent);
  if (!sibling) return { parent, type, title };
  if (onConflict !== 'rename') throw titleTaken(clashes);
  return { parent, type, title: await freeTitle(reader, parentId, { key: point.key, title }) };
}

/** Makes a file of bytes that are stored, or a new revision of the file that has the title. */
export async function placeFile(
  context: WriteContext,
  folder: string | null,
  input: Input,
  bytes: NamedBytes,
  keep: number,
): Promise<Lineage> {
  const { reader: tx } = context;
  const { parent, type, title, replaced } = await placementOf(context, folder, input);
  const { externalId, properties } = input;
  if (replaced) {
    const revised = await addRevision(context, replaced, bytes, { keep, isPointNamed: true, title });
    return updateFolder(context, revised, { type: input.type, externalId, properties });
  }
  const values = { title, parent: parent?.folder.id, type: type.name, externalId, properties };
  const created = await createFolder(context, values, firstRevision(tx, bytes));
  await queueReading(tx, created.folder, { isNew: true });
  return created;
}

export function fileType({ reader }: Pick<ReadContext, 'reader'>, name: string | undefined): NodeType {
  const { types } = reader.schema;
  const type = name === undefined ? types.defaultFor('file') : types.require(name);
  if (type.kind === 'file') return type;
  throw fieldsError('invalid_request', [{ field: 'type', message: `${name} has the kind ${type.kind}, not file` }]);
}
