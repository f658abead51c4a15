import { FoldexError } from '../../common/errors.ts';
import type { Reader } from '../../tree/db/reader.ts';
import { requireParent } from '../../tree/folders/locate.ts';
import type { Lineage } from '../../tree/model/lineage.ts';
import type { Caller } from '../../tree/permissions/caller.ts';
import type { ImportOptions } from '../options.ts';

/** Checks the caller's rights and the options, and resolves to the folder that `--under` names. */
export function importTarget(reader: Reader, caller: Caller, options: ImportOptions): Promise<Lineage | null> {
  if (
    !caller.admin &&
    caller.grants.every(({ actions }) => actions.every((action) => action === 'read' || action === 'browse'))
  ) {
    throw new FoldexError('forbidden', 'You lack the right to write, which an import takes.');
  }
  if (options.type) reader.schema.types.require(options.type);
  return requireParent({ reader, caller, point: reader.schema.space.point(options.dim) }, options.under);
}
