import type { Point } from '../../src/dimensions/space.ts';
import { bodySourcesOf, contentOf, idsWithContent, type TextReader } from '../../src/search/document/body-sources.ts';
import { rulesOf } from '../../src/search/document/property-rules.ts';
import { refsOf } from '../../src/tree/associations/links.ts';
import { type Reader, topOf } from '../../src/tree/db/reader.ts';
import { extractionOf } from '../../src/tree/folders/file-view.ts';
import { isItem } from '../../src/tree/model/kinds.ts';
import { type Lineage, variantAt } from '../../src/tree/model/lineage.ts';
import type { Folder } from '../../src/tree/model/model.ts';
import { ancestriesById } from './ancestries.ts';
import type { Inputs } from './project.ts';
import type { Link } from './project-item.ts';

/** What documents are projected from. */
export interface Source {
  readonly reader: Reader;
  readonly readText: TextReader;
  /** Reads associations more cheaply than the reader does. */
  readonly cached?: Pick<Reader, 'associationsOf'>;
}

/** Gives one node's inputs. It is asked point after point, and reads the content only once for all. */
type InputsAt = (point: Point) => Inputs | Promise<Inputs>;

/** Reads what these nodes need in a few queries. Texts and content, which may be large, wait until they are asked for. */
export async function inputsOf(source: Source, nodes: readonly Lineage[]): Promise<(node: Lineage) => InputsAt> {
  const { reader } = source;
  const files = nodes
    .filter(({ folder }) => folder.kind === 'file')
    .flatMap(({ folder }) => folder.variants.flatMap(({ file }) => file ?? []));
  const [links, withContent, extractions] = await Promise.all([
    linksOf(reader, nodes.map(({ folder }) => folder).filter(isItem)),
    idsWithContent(reader, nodes),
    Promise.all(files.map(async (file) => [file, await extractionOf(reader, file)] as const)).then(
      (all) => new Map(all),
    ),
  ]);
  const { includesText } = rulesOf(reader.schema);
  return (node) => {
    const { folder } = node;
    const own = { links: links.get(folder.id) };
    const hasBody = folder.kind === 'file' || withContent.has(folder.id) || includesText;
    if (!hasBody) return () => own;
    let content: Lineage[] | undefined;
    return async (point) => {
      content ??= withContent.has(folder.id) ? await contentOf(reader, node) : [];
      const file = variantAt(folder, point)?.file;
      return {
        ...own,
        extraction: file && extractions.get(file),
        body: await bodySourcesOf(source, node, content, point),
      };
    };
  };
}

/** The links of these items from live folders, by the item's id. */
async function linksOf(reader: Reader, items: readonly Folder[]): Promise<Map<string, Link[]>> {
  const links = new Map<string, Link[]>();
  if (items.length === 0) return links;
  const idsByRef = new Map<string, string[]>();
  for (const item of items)
    for (const ref of refsOf(item)) if (!idsByRef.get(ref)?.push(item.id)) idsByRef.set(ref, [item.id]);
  const associations = await reader.snapshot.associations({ refs: [...idsByRef.keys()], withoutOrder: true });
  const folders = new Map<string, Lineage>();
  for await (const found of ancestriesById(reader, [...new Set(associations.map(({ folderId }) => folderId))])) {
    for (const each of found) if (!each.folder.kind && topOf(each).parentId === null) folders.set(each.folder.id, each);
  }
  for (const association of associations) {
    const folder = folders.get(association.folderId);
    if (!folder) continue;
    for (const id of idsByRef.get(association.ref) ?? [])
      if (!links.get(id)?.push({ association, folder })) links.set(id, [{ association, folder }]);
  }
  return links;
}
