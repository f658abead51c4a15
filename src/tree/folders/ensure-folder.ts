import { z } from 'zod';
import { fieldsError, parse } from '../../common/parse.ts';
import { splitTitles } from '../../text/title-path.ts';
import type { WriteContext } from '../db/transaction.ts';
import type { Lineage } from '../model/lineage.ts';
import { Title, TitlePath } from '../model/requests.ts';
import { FolderView } from '../model/responses.ts';
import { defineOperation } from '../operations/operation.ts';
import { canRead } from '../permissions/visibility.ts';
import { createFolder } from './create-folder.ts';
import { followTitles, requireUnambiguous } from './locate.ts';
import { viewAfterWrite } from './views.ts';

export const EnsureInput = z.strictObject({ titlePath: TitlePath });
export type EnsureInput = z.input<typeof EnsureInput>;

export const ensureOperation = defineOperation({
  name: 'ensure',
  args: [],
  input: EnsureInput,
  output: FolderView,
  run: async (context, { titlePath }) => {
    const { lineage, created } = await ensureFolder(context, titlePath);
    return { folder: await viewAfterWrite(context, lineage), created };
  },
  outcomeOf: ({ folder }) => ({ result: folder }),
});

/** The folder at a title path. What is missing of the path is created. */
export async function ensureFolder(
  context: WriteContext,
  titlePath: string,
): Promise<{ lineage: Lineage; created: boolean }> {
  const titles = splitTitles(titlePath).map((title) => parse(Title, title));
  const { found, depth } = await followTitles(context.reader, context.point, titles);
  let lineage = requireUnambiguous(
    found.filter((candidate) => canRead(context, candidate)),
    titlePath,
  );
  // A path that the caller cannot read counts as missing from its start, so the refusal tells nothing about it.
  const missing = titles.slice(lineage ? depth : 0);
  for (const title of missing) lineage = await createFolder(context, { title, parent: lineage?.folder.id });
  if (lineage) return { lineage, created: missing.length > 0 };
  throw fieldsError('invalid_request', [
    { field: 'titlePath', message: 'give at least one title, as in /Fruit/Apples' },
  ]);
}
