import { FoldexError, quote } from '../common/errors.ts';
import type { ReadContext } from '../tree/db/reader.ts';
import { requireVisible } from '../tree/folders/locate.ts';
import { shownVariant } from '../tree/folders/views.ts';
import { type Revision, revisionsOf, type StoredFile } from '../tree/model/file.ts';
import { kindOf } from '../tree/model/kinds.ts';
import type { Lineage } from '../tree/model/lineage.ts';

export interface FoundFile {
  readonly lineage: Lineage;
  /** The title and the bytes that are read at the point. */
  readonly title: string;
  readonly file: StoredFile;
}

export async function requireFile(context: ReadContext, ref: string): Promise<FoundFile> {
  const lineage = await requireVisible(context, ref);
  const { title, file } = shownVariant(lineage.folder, context.point);
  if (!file) throw notAFile(lineage, ref);
  return { lineage, title, file };
}

export function notAFile({ folder }: Lineage, ref: string): FoldexError {
  return new FoldexError('not_found', `${quote(ref)} is of the kind ${kindOf(folder)}, and has no bytes. Name a file.`);
}

export function requireRevision(file: StoredFile, number = file.revision): Revision {
  const revisions = revisionsOf(file);
  const revision = revisions.find((kept) => kept.revision === number);
  if (revision) return revision;
  const kept = `${revisions[0]?.revision} to ${file.revision}`;
  throw new FoldexError('not_found', `The file has no revision ${number}. It keeps the revisions ${kept}.`);
}
