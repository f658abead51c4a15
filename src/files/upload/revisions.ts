import type { Point } from '../../dimensions/space.ts';
import type { Transaction, WriteContext } from '../../tree/db/transaction.ts';
import { requireShown } from '../../tree/folders/locate.ts';
import { type Revision, revisionsOf, type StoredFile } from '../../tree/model/file.ts';
import { type Lineage, ownVariant, pathOf, variantAt } from '../../tree/model/lineage.ts';
import type { Folder, Variant } from '../../tree/model/model.ts';
import { requireRight } from '../../tree/permissions/rights.ts';
import { saveAt, variantToWrite, withVariant } from '../../tree/variants/variants.ts';
import type { NamedBytes } from '../context.ts';
import { queueReading } from '../reading/queue.ts';

type NewBytes = Omit<NamedBytes, 'name'>;

export interface RevisionOptions {
  /** How many revisions the variant keeps. */
  readonly keep: number;
  /** Without a named point, the bytes that are read there are replaced where they were uploaded. */
  readonly isPointNamed: boolean;
  /** The title of a variant at a point where the file is not visible yet. */
  readonly title?: string;
  /** A revert keeps the revisions that a variant has from its fallback. An upload starts a history of its own. */
  readonly isRevert?: boolean;
}

export function firstRevision(tx: Transaction, { hash, size, mediaType }: NewBytes): Revision {
  return { revision: 1, hash, size, mediaType, uploadedAt: tx.now, uploadedBy: tx.caller.name };
}

/**
 * Gives a variant new bytes, unless it has them. The variants that fall back to it get them too, as long as they never
 * had bytes of their own: translating a title must not cut a file off from later uploads.
 */
export async function addRevision(
  asked: WriteContext,
  lineage: Lineage,
  bytes: NewBytes,
  { keep, isPointNamed, title, isRevert }: RevisionOptions,
): Promise<Lineage> {
  const { reader: tx } = asked;
  const before = lineage.folder;
  const { space } = tx.schema;
  const origin = originOf(before, asked.point);
  const point = isPointNamed || !origin ? asked.point : (space.byKey(origin.key) ?? asked.point);
  const context = { ...asked, point };
  requireRight(context, 'edit', lineage);
  if (origin || title === undefined) requireShown(asked, lineage, pathOf(lineage));

  const old = origin && variantAt(before, point)?.file;
  let saved = lineage;
  if (old?.hash !== bytes.hash || old.mediaType !== bytes.mediaType) {
    const file = nextFile(firstRevision(tx, bytes), old, isRevert || origin?.key === point.key ? keep : 0);
    const follows = (other: Variant): boolean =>
      !!space.byKey(other.key)?.chain.includes(point.key) && isSameUpload(other.file, old);
    const variants = before.variants.map((other) =>
      follows(other) ? { ...other, file: { ...framingOf(other.file), ...withoutFraming(file) } } : other,
    );
    const own = variantToWrite(context, lineage, { title: origin ? undefined : title });
    saved = await saveAt(context, before, withVariant({ ...before, variants }, { ...own, file }));
    requireRight(context, 'edit', saved);
  }
  await queueReading(tx, saved.folder, { isNew: saved !== lineage });
  return saved;
}

/** The variant to which the bytes that are read at a point were uploaded. */
function originOf(folder: Folder, point: Point): Variant | undefined {
  const read = variantAt(folder, point);
  return point.chain.map((key) => ownVariant(folder, key)).findLast((other) => isSameUpload(other?.file, read?.file));
}

function isSameUpload(a: StoredFile | undefined, b: StoredFile | undefined): boolean {
  return !!a && a.hash === b?.hash && a.revision === b.revision && a.uploadedAt === b.uploadedAt;
}

function nextFile(revision: Revision, old: StoredFile | undefined, keep: number): StoredFile {
  if (!old || keep === 0) return { ...framingOf(old), ...revision };
  const earlier = keep > 1 ? revisionsOf(old).slice(1 - keep) : [];
  return { ...framingOf(old), ...revision, revision: old.revision + 1, ...(earlier.length > 0 && { earlier }) };
}

function framingOf({ focus, crops }: Partial<StoredFile> = {}): Pick<StoredFile, 'focus' | 'crops'> {
  return { ...(focus && { focus }), ...(crops && { crops }) };
}

function withoutFraming({ focus: _focus, crops: _crops, ...file }: StoredFile): StoredFile {
  return file;
}
