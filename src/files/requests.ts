import { z } from 'zod';
import { ExternalId, Properties, Title } from '../tree/model/requests.ts';
import { FolderView } from '../tree/model/responses.ts';

export const UploadInput = z.strictObject({
  title: Title.describe("The file's name, with its extension."),
  type: z.string().optional().describe('A node type of the kind file. By default File.'),
  externalId: ExternalId.optional(),
  properties: Properties.optional(),
  onConflict: z
    .enum(['fail', 'rename', 'replace'])
    .default('fail')
    .describe('When a sibling has the title: refuse, number the new title, or give that file a new revision.'),
});

const RevisionNumber = z.int().min(1);
export const RevertInput = z.strictObject({ revision: RevisionNumber });
export const DownloadInput = z.strictObject({ revision: RevisionNumber.optional() });

export const RenditionView = z.object({
  preset: z.string(),
  mediaType: z.string(),
  aspectRatio: z.number().nullable().describe('Width over height, where the preset crops to a shape.'),
});

export const Usage = z.object({
  folders: z.array(FolderView).describe('The folders that link the file by an association.'),
  references: z.array(
    FolderView.extend({ via: z.array(z.string()).describe('The properties that refer to the file.') }),
  ),
  isComplete: z.boolean().describe('False when a list was cut at its limit.'),
});

export type UploadInput = z.input<typeof UploadInput>;
export type RevertInput = z.input<typeof RevertInput>;
export type DownloadInput = z.input<typeof DownloadInput>;
export type RenditionView = z.infer<typeof RenditionView>;
export type Usage = z.infer<typeof Usage>;
