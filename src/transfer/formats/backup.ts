import { z } from 'zod';
import { type Dim, NEUTRAL, type Space, type VariantKey } from '../../dimensions/space.ts';
import { Crop, Focus } from '../../media/settings.ts';
import { byCodeUnit } from '../../text/collation.ts';
import { NODE_KINDS } from '../../tree/model/kinds.ts';
import type { Association, Folder, Properties as Values } from '../../tree/model/model.ts';
import { Aliases, Properties, Ref, Slug } from '../../tree/model/requests.ts';

/** Raise this version when an older Foldex could not restore a new backup whole. */
export const BACKUP_VERSION = 1;

const Id = z.guid().overwrite((id) => id.toLowerCase());
/** A point as dimension values; empty for the neutral variant. */
const Point = z.record(z.string(), z.string());

/** A zip backup starts with this entry, a `jsonl` backup. The bytes of each hash follow. */
export const ZIPPED_BACKUP = 'foldex-backup.jsonl';
export const zippedBytes = (hash: string): string => `blobs/${hash}`;

const Revision = z.strictObject({
  revision: z.int().min(1),
  hash: z.string().regex(/^[0-9a-f]{64}$/, 'write a SHA-256 in hex'),
  size: z.int().min(0),
  mediaType: z.string().regex(/^[\w.+-]{1,127}\/[\w.+-]{1,127}$/, 'write a media type'),
  uploadedAt: z.iso.datetime(),
  uploadedBy: z.string(),
});
const File = Revision.extend({
  earlier: z.array(Revision).optional(),
  focus: Focus.optional(),
  crops: z.record(z.string(), Crop).optional(),
});

/** One node of a backup. Each comes after its parent, and siblings come in their order. */
export const BackupRecord = z.strictObject({
  id: Id,
  parentId: Id.nullable(),
  externalId: z.string().optional(),
  name: z.string(),
  kind: z.enum(NODE_KINDS).exclude(['folder']).optional(),
  type: z.string().min(1),
  variants: z
    .array(
      z.strictObject({
        dim: Point,
        title: z.string().trim(),
        aliases: Aliases.optional(),
        slug: Slug,
        slugFixed: z.literal(true).optional(),
        identifier: Ref.optional(),
        properties: Properties.optional(),
        file: File.optional(),
      }),
    )
    .min(1),
  shared: Properties.optional(),
  associations: z.array(z.strictObject({ ref: Ref, dim: Point.optional() })).optional(),
  formerAddresses: z.array(z.strictObject({ parentId: Id.nullable(), dim: Point, slug: Slug })).optional(),
  createdAt: z.iso.datetime(),
  updatedAt: z.iso.datetime(),
});

export type BackupRecord = z.infer<typeof BackupRecord>;

/** The same folder always gives the same bytes: keys have a fixed order, and what is empty is left out. */
export function backupRecord(space: Space, folder: Folder, associations: readonly Association[]): BackupRecord {
  const dimOf = (key: VariantKey): Dim => (key === NEUTRAL ? {} : space.dimOf(key));
  const links = associations
    .map(({ ref, key }) => ({ ref, dim: key === null ? undefined : dimOf(key) }))
    .sort((a, b) => byCodeUnit(a.ref, b.ref) || byCodeUnit(JSON.stringify(a.dim ?? 0), JSON.stringify(b.dim ?? 0)));
  const addresses = folder.formerAddresses.map(({ parentId, key, slug }) => ({ parentId, dim: dimOf(key), slug }));
  return {
    id: folder.id,
    parentId: folder.parentId,
    externalId: folder.externalId ?? undefined,
    name: folder.name,
    kind: folder.kind,
    type: folder.type,
    variants: folder.variants.map(({ key, title, aliases, slug, slugFixed, identifier, properties, file }) => ({
      dim: dimOf(key),
      title,
      aliases: aliases && [...aliases],
      slug,
      slugFixed,
      identifier,
      properties: sorted(properties),
      file: file && File.parse(file),
    })),
    shared: sorted(folder.shared),
    associations: links.length > 0 ? links : undefined,
    formerAddresses: addresses.length > 0 ? addresses : undefined,
    createdAt: folder.createdAt,
    updatedAt: folder.updatedAt,
  };
}

function sorted(properties: Values): Values | undefined {
  const entries = Object.entries(properties);
  return entries.length > 0 ? Object.fromEntries(entries.sort(([a], [b]) => byCodeUnit(a, b))) : undefined;
}
