import { z } from 'zod';
import { LIMITS } from '../../common/limits.ts';
import { type Dim, NEUTRAL, type Space, type VariantKey } from '../../dimensions/space.ts';
import { Crop, Focus } from '../../media/settings.ts';
import { byCodeUnit } from '../../text/collation.ts';
import { byPosition } from '../../tree/associations/associations.ts';
import { NODE_KINDS } from '../../tree/model/kinds.ts';
import type { Association, Folder, Properties as Values } from '../../tree/model/model.ts';
import { Aliases, ExternalId, Properties, Ref, Slug } from '../../tree/model/requests.ts';
import { termsOf } from '../../tree/model/schedules.ts';
import { ScheduleInput } from '../../tree/schedules/schedule-folder.ts';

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
  /** In the folder's order. */
  associations: z
    .array(z.strictObject({ ref: Ref, dim: Point.optional(), rank: z.int().min(0).lt(LIMITS.items).optional() }))
    .optional(),
  schedules: z
    .array(ScheduleInput.extend({ dim: Point }))
    .max(LIMITS.points + 1)
    .optional(),
  formerExternalIds: z.array(ExternalId).max(LIMITS.formerExternalIds).optional(),
  formerAddresses: z.array(z.strictObject({ parentId: Id.nullable(), dim: Point, slug: Slug })).optional(),
  createdAt: z.iso.datetime(),
  updatedAt: z.iso.datetime(),
});

export type BackupRecord = z.infer<typeof BackupRecord>;

/** The same folder always gives the same bytes: keys have a fixed order, and what is empty is left out. */
export function backupRecord(space: Space, folder: Folder, associations: readonly Association[]): BackupRecord {
  const dimOf = (key: VariantKey): Dim => (key === NEUTRAL ? {} : space.dimOf(key));
  const pointOf = ({ key }: Association): string => JSON.stringify(key === null ? 0 : dimOf(key));
  const links = associations
    .toSorted((a, b) => byPosition(a, b) || byCodeUnit(pointOf(a), pointOf(b)))
    .map(({ ref, key, rank }) => ({ ref, dim: key === null ? undefined : dimOf(key), rank }));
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
    schedules: folder.schedules?.map((schedule) => ({ dim: dimOf(schedule.key), ...termsOf(schedule) })),
    formerExternalIds: folder.formerExternalIds && [...folder.formerExternalIds],
    formerAddresses: addresses.length > 0 ? addresses : undefined,
    createdAt: folder.createdAt,
    updatedAt: folder.updatedAt,
  };
}

function sorted(properties: Values): Values | undefined {
  const entries = Object.entries(properties);
  return entries.length > 0 ? Object.fromEntries(entries.sort(([a], [b]) => byCodeUnit(a, b))) : undefined;
}
