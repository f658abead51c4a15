import type { Point } from '../../dimensions/space.ts';
import { propertiesAt } from '../../schema/properties.ts';
import { cut } from '../../text/tokens.ts';
import type { Reader } from '../../tree/db/reader.ts';
import { extractionOf } from '../../tree/folders/file-view.ts';
import type { StoredFile } from '../../tree/model/file.ts';
import { below, isVisible, type Lineage, variantAt } from '../../tree/model/lineage.ts';
import type { Variant } from '../../tree/model/model.ts';
import { approximateBytes } from '../../tree/model/sizes.ts';
import { childPages } from '../../tree/traversal/walk.ts';
import { rulesOf } from './property-rules.ts';
import { propertyTexts } from './property-texts.ts';

/** Reads the start of what was extracted from a file. */
export type TextReader = (file: StoredFile, maxLength: number) => Promise<string>;

/** What is read of one page: its first blocks, and as many files with this many times the length of one text. */
const MOST = { blocks: 5000, blockBytes: 16 * 1024 * 1024, files: 200, texts: 5 };

/** A text inside a hit. */
export interface BodySource {
  readonly text: string;
  /** The variant that has the text. */
  readonly variant: Variant;
  /** The hit itself, or the block of content that has or includes the text. */
  readonly holder: Lineage;
  /** The file that a property of the holder includes. */
  readonly included?: Lineage;
  readonly isPrivate?: boolean;
}

/** Those of these nodes that have content, in one query. */
export async function idsWithContent(reader: Reader, nodes: readonly Lineage[]): Promise<Set<string>> {
  const ids = nodes.filter(({ folder }) => folder.height > 0).map(({ folder }) => folder.id);
  const keys = [...new Set(reader.schema.space.points.flatMap(({ chain }) => chain))];
  return new Set(ids.length > 0 ? await reader.snapshot.parentsAmong(ids, keys, ['content']) : []);
}

/** The content of a page in reading order, at all points. */
export async function contentOf(reader: Reader, page: Lineage): Promise<Lineage[]> {
  const byParent = new Map<string | null, Lineage[]>();
  let [count, bytes] = [0, 0];
  const isFull = (): boolean => count >= MOST.blocks || bytes >= MOST.blockBytes;
  for (let level = [page]; level.length > 0 && !isFull(); ) {
    const parents = new Map(level.map((parent) => [parent.folder.id, parent]));
    level = [];
    for await (const blocks of childPages(reader.snapshot, { parentIds: [...parents.keys()], kinds: ['content'] })) {
      for (const block of blocks) {
        if (isFull()) break;
        const lineage = below(parents.get(block.parentId ?? '') ?? null, block);
        if (!byParent.get(block.parentId)?.push(lineage)) byParent.set(block.parentId, [lineage]);
        if (block.height > 0) level.push(lineage);
        [count, bytes] = [count + 1, bytes + approximateBytes(block)];
      }
      if (isFull()) break;
    }
  }
  const inOrder = ({ folder }: Lineage): Lineage[] =>
    (byParent.get(folder.id) ?? []).flatMap((block) => [block, ...inOrder(block)]);
  return inOrder(page);
}

/** The texts inside a hit at a point, for the index and for snippets alike: its file's, its content's, and included ones. */
export async function bodySourcesOf(
  { reader, readText }: { readonly reader: Reader; readonly readText: TextReader },
  hit: Lineage,
  content: readonly Lineage[],
  point: Point,
): Promise<BodySource[]> {
  const rules = rulesOf(reader.schema);
  const sources: BodySource[] = [];
  const left = { own: rules.textLength, included: MOST.texts * rules.textLength, files: MOST.files };
  const add = (source: BodySource): void => {
    const budget = source.included ? 'included' : 'own';
    const text = cut(source.text, left[budget]);
    left[budget] -= text.length;
    if (text !== '') sources.push({ ...source, text });
  };
  const textOf = async ({ file }: Variant): Promise<string> =>
    file && (await extractionOf(reader, file))?.textLength ? readText(file, rules.textLength) : '';

  for (const holder of [hit, ...content]) {
    const { folder } = holder;
    const variant = variantAt(folder, point);
    if (!variant || !isVisible(holder, point) || rules.excludes(folder.type)) continue;
    add({ text: holder === hit ? await textOf(variant) : variant.title, variant, holder });
    const properties = propertiesAt(reader.schema.types.of(folder.type), folder, variant, point);
    for (const [key, value] of Object.entries(properties)) {
      const { isPrivate, includesText, ...rule } = rules.property(folder.type, key);
      for (const { text } of holder === hit ? [] : propertyTexts(value, rule))
        add({ text, variant, holder, isPrivate });
      for (const id of includesText ? [value].flat() : []) {
        const included = left.included > 0 && left.files-- > 0 && (await reader.lineage(String(id)));
        const edition = included && isVisible(included, point) && variantAt(included.folder, point);
        if (edition) add({ text: await textOf(edition), variant: edition, holder, included, isPrivate });
      }
    }
  }
  return sources;
}
