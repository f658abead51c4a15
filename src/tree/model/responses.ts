import { z } from 'zod';
import type { Page } from '../../common/cursor.ts';
import { NODE_KINDS } from './kinds.ts';
import { CHANGE_KINDS } from './model.ts';

export const Dim = z.record(z.string(), z.string());
const Properties = z.record(z.string(), z.json());

const NodeKind = z.enum(NODE_KINDS);
const Bytes = z.object({
  hash: z.string().describe('The SHA-256 of the bytes, in hex.'),
  size: z.int(),
  mediaType: z.string(),
  revision: z.int(),
});

export const RevisionView = Bytes.extend({ uploadedAt: z.string(), uploadedBy: z.string() });

export const FileView = Bytes.extend({
  status: z.enum(['pending', 'ready', 'encrypted', 'unreadable']),
  problem: z.string().nullable().describe('What could not be read, and why.'),
  width: z.int().nullable().describe('Upright, in pixels.'),
  height: z.int().nullable(),
  pages: z.int().nullable(),
  metadata: Properties.describe('Always has title, author, keywords, taken and camera.'),
  publicUrl: z.string().nullable(),
  focus: z.object({ x: z.number(), y: z.number() }).nullable(),
  crops: z.record(z.string(), z.object({ x: z.number(), y: z.number(), width: z.number(), height: z.number() })),
});

export const ScheduleView = z.object({
  hidden: z.boolean(),
  from: z.string().nullable(),
  until: z.string().nullable(),
  dim: Dim.optional().describe('Present when it belongs to one point and those that fall back to it.'),
});

export const FolderView = z.object({
  id: z.string(),
  externalId: z.string().nullable(),
  parentId: z.string().nullable(),
  kind: NodeKind,
  type: z.string(),
  version: z.int(),
  name: z.string(),
  path: z.string(),
  title: z.string(),
  titlePath: z.string(),
  aliases: z.array(z.string()),
  slug: z.string(),
  url: z.string().nullable().describe('The address at this point; null at dim=none, which is no point.'),
  ancestors: z.array(z.object({ id: z.string(), name: z.string(), title: z.string(), url: z.string().nullable() })),
  dim: Dim.describe('The point asked for.'),
  variant: Dim.describe('The point whose variant answered; empty for the neutral variant.'),
  properties: Properties,
  file: FileView.optional().describe('Present for a file.'),
  hasChildren: z.boolean().describe('Of the kinds that were asked for: by default, folders.'),
  live: z.boolean().describe('No schedule hides it, or an ancestor, at this point now.'),
  schedule: ScheduleView.nullable().describe("The nearest of the folder's own schedules that hold at this point."),
  refCount: z.int().optional().describe('With `counts`: the different refs in the folder and all below it.'),
  createdAt: z.string(),
  updatedAt: z.string(),
});

export const VariantView = z.object({
  dim: Dim.describe('Empty for the neutral variant.'),
  title: z.string(),
  aliases: z.array(z.string()),
  slug: z.string(),
  identifier: z.string().nullable(),
  properties: Properties,
  file: RevisionView.optional().describe('Present for a file.'),
});

export const AssociationView = z.object({
  ref: z.string(),
  folderId: z.string(),
  dim: Dim.optional().describe('Present when it belongs to one variant.'),
  primary: z.literal(true).optional().describe("Present when this is the ref's primary folder."),
});

export const RefFolders = z.object({ ref: z.string(), folders: z.array(FolderView) });

export const TrashView = z.object({
  id: z.string(),
  kind: z.enum(['folder', 'variant']),
  nodeKind: NodeKind,
  folderId: z.string(),
  title: z.string(),
  path: z.string(),
  dim: Dim.nullable().describe('The point of a removed variant.'),
  deletedAt: z.string(),
  deletedBy: z.string(),
});

export const ChangeView = z.object({
  seq: z.int(),
  at: z.string(),
  actor: z.string(),
  kind: z.enum(CHANGE_KINDS),
  folderId: z.string().nullable(),
  nodeKind: NodeKind.nullable(),
  fields: z.array(z.object({ field: z.string(), dim: Dim.optional(), from: z.json(), to: z.json() })),
});

export const ChangePage = z.object({
  items: z.array(ChangeView),
  nextCursor: z.string().nullable(),
  seq: z.int().describe('The position up to which the journal was read: the next `after`.'),
});

export const AddressView = z.object({ dim: Dim, locale: z.string(), title: z.string(), url: z.string() });

export const Resolution = z.object({
  folder: FolderView,
  url: z.string().describe("Today's address; for a shortcut, that of its target, which may be outside."),
  moved: z.boolean(),
  shortcut: FolderView.optional().describe('The shortcut that the address names, when `folder` is its target.'),
});

export const Removed = z.object({ trashId: z.string().describe('The entry in the trash that brings it all back.') });

export const Adopted = z.object({ adopted: z.int() });

export const MergeResult = z.object({
  folder: FolderView.describe('The target.'),
  dryRun: z.boolean(),
  complete: z.boolean().describe('False when a dry run stopped early, so that its numbers are lower bounds.'),
  moved: z.int().describe('The children that were moved, each with all below it.'),
  merged: z.int().describe('The folders that were merged into others, the first one included.'),
  variants: z.int().describe('The variants that targets gained.'),
  associations: z.int().describe('The associations that were handed over.'),
  references: z.int().describe('The nodes whose references now follow.'),
  trashId: z.string().nullable().describe('The entry of the emptied folder; null in a dry run.'),
});

/** For each operation of a batch, what it would answer alone; `null` for no content. */
export const BatchResults = z.object({ results: z.array(z.union([FolderView, Adopted, MergeResult]).nullable()) });

export function pageOf<Item extends z.ZodType>(item: Item): z.ZodType<Page<z.output<Item>>> {
  return z.object({ items: z.array(item), nextCursor: z.string().nullable(), total: z.int().optional() });
}

export type { Page };

/** Work that was too long for one transaction goes on as a job. */
export type Outcome<Result> = { result: Result; jobId?: undefined } | { result?: undefined; jobId: string };

export type FolderView = z.infer<typeof FolderView>;
export type FileView = z.infer<typeof FileView>;
export type RevisionView = z.infer<typeof RevisionView>;
export type ScheduleView = z.infer<typeof ScheduleView>;
export type VariantView = z.infer<typeof VariantView>;
export type AssociationView = z.infer<typeof AssociationView>;
export type TrashView = z.infer<typeof TrashView>;
export type ChangeView = z.infer<typeof ChangeView>;
export type ChangePage = z.infer<typeof ChangePage>;
export type AddressView = z.infer<typeof AddressView>;
export type Resolution = z.infer<typeof Resolution>;
export type Removed = z.infer<typeof Removed>;
export type MergeResult = z.infer<typeof MergeResult>;
export type RefFolders = z.infer<typeof RefFolders>;
export type Adopted = z.infer<typeof Adopted>;
export type BatchResults = z.infer<typeof BatchResults>;
