import { parse } from '../../common/parse.ts';
import { NEUTRAL } from '../../dimensions/space.ts';
import { FILE_PREFIX, filingTitles } from '../../schema/filing-pattern.ts';
import type { NodeType } from '../../schema/node-types.ts';
import { comparableTitle } from '../../text/title-path.ts';
import type { Reader } from '../db/reader.ts';
import type { WriteContext } from '../db/transaction.ts';
import { extractionOf } from '../folders/file-view.ts';
import { below, type Lineage, propertiesOf } from '../model/lineage.ts';
import type { Folder, Properties, Variant } from '../model/model.ts';
import { Title } from '../model/requests.ts';
import { requireRight } from '../permissions/rights.ts';
import { addFolder, newFolder } from './save-folder.ts';
import { hasTitle, TO_BE_MADE } from './sibling-rules.ts';

/**
 * The parent that a type's filing rule gives for these values, or `undefined` when no rule applies.
 * Missing levels are made with a neutral variant, so that they serve every point.
 */
export async function filingParent(
  context: WriteContext,
  type: NodeType,
  properties: Properties,
): Promise<Lineage | undefined> {
  const { reader: tx, point } = context;
  const { neutral, defaultPoint } = tx.schema.space;
  let parent = null as Lineage | null;
  for (const title of (type.filing && filingTitles(type.filing, properties)) || []) {
    const parentId: string | null = parent?.folder.id ?? null;
    const siblings = await tx.siblings(parentId, comparableTitle(title));
    const [level] = [neutral, point, defaultPoint].flatMap((at) =>
      siblings.filter((child) => !child.kind && hasTitle(child, at, title)),
    );
    if (!level) requireRight(context, 'create', parent);
    const variants = [{ key: NEUTRAL, title: parse(Title, title), slug: TO_BE_MADE, properties: {} }];
    parent = level ? below(parent, level) : await addFolder(tx, newFolder(tx, { parentId, variants }));
  }
  return parent ?? undefined;
}

/** What a filing rule can name: the properties, and of a file what was read from it, as `file.KEY`. */
export async function filingValues(reader: Reader, folder: Folder, variant: Variant): Promise<Properties> {
  const { file } = variant;
  const read = file && { ...(await extractionOf(reader, file))?.metadata, mediaType: file.mediaType };
  const entries = Object.entries(read ?? {}).map(([key, value]) => [`${FILE_PREFIX}${key}`, value]);
  return { ...Object.fromEntries(entries), ...propertiesOf(folder, variant) };
}
