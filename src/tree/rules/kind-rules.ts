import { FoldexError } from '../../common/errors.ts';
import type { Schema } from '../../schema/schema.ts';
import { CHILD_KINDS, kindOf } from '../model/kinds.ts';
import type { Lineage } from '../model/lineage.ts';
import type { Folder } from '../model/model.ts';

/** Why a node of this kind cannot lie where it does. */
export function placeFault({ folder, parent }: Lineage): string | undefined {
  const kind = kindOf(folder);
  if (!parent) return kind === 'content' ? 'content is a part of its parent, and cannot be a root' : undefined;
  const above = kindOf(parent.folder);
  if (CHILD_KINDS[above].includes(kind)) return undefined;
  return above === 'file' ? 'a file has no children' : `a node of the kind ${above} holds only content`;
}

/** Why the node's type does not fit the kind that it was created with. */
export function typeFault({ types }: Schema, folder: Folder): string | undefined {
  const { kind } = types.of(folder.type);
  if (kind === kindOf(folder) || !types.has(folder.type)) return undefined;
  return `it has the kind ${kindOf(folder)}, which never changes, and the type ${folder.type} has the kind ${kind}`;
}

/** Refuses a node that its kind does not allow. With `asStored`, its type is not looked at. */
export function requireFitsKind(schema: Schema, before: Folder | null, after: Lineage, asStored = false): void {
  const { folder } = after;
  const isTyped = !asStored && before?.type !== folder.type;
  const fault =
    placeFault(after) ??
    (isTyped ? typeFault(schema, folder) : undefined) ??
    (before && before.kind !== folder.kind ? `it has the kind ${kindOf(before)}, which never changes` : undefined);
  if (fault) throw new FoldexError('type_not_allowed', `That does not fit the node: ${fault}.`);
  if (folder.variants.every(({ file }) => !!file === (folder.kind === 'file'))) return;
  throw new FoldexError(
    'invalid_request',
    folder.kind === 'file'
      ? 'A file needs bytes in each of its variants. Upload them at that point, or adopt the file there.'
      : 'Only a file has bytes.',
  );
}
