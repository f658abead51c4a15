import { requireWithin } from '../../common/limits.ts';
import { fieldsError, parse } from '../../common/parse.ts';
import { splitTitles } from '../../text/title-path.ts';
import type { WriteContext } from '../db/transaction.ts';
import type { Lineage } from '../model/lineage.ts';
import { Title } from '../model/requests.ts';
import { createFolder } from './create-folder.ts';
import { canRead, followTitles, theOnly } from './locate.ts';

/** The folder at a title path. What is missing of the path is created. */
export async function ensureFolder(
  edit: WriteContext,
  titlePath: string,
): Promise<{ lineage: Lineage; created: boolean }> {
  const titles = splitTitles(titlePath).map((title) => parse(Title, title));
  requireWithin('depth', titles.length, "The title path's depth");
  const { found, depth } = await followTitles(edit.reader, edit.point, titles);
  let lineage = theOnly(
    found.filter((candidate) => canRead(edit, candidate)),
    titlePath,
  );
  // A path that the caller cannot read counts as missing from its start, so the refusal tells nothing about it.
  const missing = titles.slice(lineage ? depth : 0);
  for (const title of missing) lineage = await createFolder(edit, { title, parent: lineage?.folder.id });
  if (lineage) return { lineage, created: missing.length > 0 };
  throw fieldsError('invalid_request', [
    { field: 'titlePath', message: 'give at least one title, as in /Fruit/Apples' },
  ]);
}
