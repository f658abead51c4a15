import type { Point } from '../../src/dimensions/space.ts';
import { propertiesAt } from '../../src/schema/properties.ts';
import type { Schema } from '../../src/schema/schema.ts';
import { boundaryTerms, fieldText, joinTexts, nameTerms } from '../../src/search/document/analysis.ts';
import { type Analyzer, analyzerOf } from '../../src/search/document/analyzer.ts';
import type { BodySource } from '../../src/search/document/body-sources.ts';
import type { FolderDocument, TextField } from '../../src/search/document/document.ts';
import { rulesOf } from '../../src/search/document/property-rules.ts';
import { externalIdKeys, foldedKeys, KEY_MARKS, titleKeys, wordsKey } from '../../src/search/document/title-keys.ts';
import { sortKey } from '../../src/text/sorting/sort-key.ts';
import { escapeTitle } from '../../src/text/title-path.ts';
import type { Word } from '../../src/text/tokens.ts';
import type { StoredExtraction } from '../../src/tree/model/file.ts';
import { holdsFor, type Lineage, variantAt } from '../../src/tree/model/lineage.ts';
import type { Association } from '../../src/tree/model/model.ts';
import { checksumOf } from './checksum.ts';
import { projectBody } from './project-body.ts';
import { type Link, projectItem } from './project-item.ts';
import { projectProperties } from './project-properties.ts';

/** What the children of one folder have in common. */
interface Ancestry {
  readonly ids: readonly string[];
  readonly path: string;
  readonly titlePath: string;
  readonly text: string;
  /** The key and the last word of the parent's title. */
  readonly key?: string;
  readonly lastWord?: Word;
}

const TOP: Ancestry = { ids: [], path: '', titlePath: '', text: '' };

const ancestries = new WeakMap<Point, WeakMap<Lineage, Ancestry | null>>();

/** What a document holds of other nodes, and of a file's bytes. */
export interface Inputs {
  readonly links?: readonly Link[];
  readonly extraction?: StoredExtraction;
  readonly body?: readonly BodySource[];
}

/**
 * The document of a live node at a point, or `null` where the index has none: the node is not visible there, is
 * content, or its type is left out. `associations` are the folder's own. It is cheapest when siblings share their `parent`.
 *
 * A folder's parent, name and titles reach the documents of its descendants; nothing else of it does.
 */
export function project(
  lineage: Lineage,
  associations: readonly Association[],
  point: Point,
  schema: Schema,
  inputs: Inputs = {},
): FolderDocument | null {
  const { folder, depth } = lineage;
  const rules = rulesOf(schema);
  const analyzer = analyzerOf(point, schema.space);
  const variant = variantAt(folder, point);
  const { kind } = folder;
  if (!variant || kind === 'content' || rules.excludes(folder.type)) return null;
  const above = ancestryBelow(lineage.parent, point, analyzer);
  if (!above) return null;

  const { title, aliases } = variant;
  const language = analyzer.languageOf(variant.key);
  const tokens = analyzer.tokensOf(title);
  const properties = propertiesAt(schema.types.of(folder.type), folder, variant, point);
  const own = projectProperties(properties, folder.type, { rules, analyzer, language, locale: point.locale });
  const refs = associations.filter((association) => holdsFor(association, variant)).map(({ ref }) => ref);

  const item = kind && projectItem(lineage, variant, point, inputs);
  const body = inputs.body?.length ? projectBody(inputs.body, analyzer) : undefined;

  const words: Record<TextField, string> = {};
  const addText = (field: TextField, text: string): void => {
    if (text !== '') words[field] = joinTexts(words[field] ?? '', text);
  };
  addText('title', joinTexts(fieldText(title, tokens, language), nameTerms(title, tokens, language)));
  addText('ancestors', joinTexts(above.text, boundaryTerms(above.lastWord, tokens[0], language)));
  for (const [field, text] of own?.texts ?? []) addText(field, text);
  for (const [field, text] of body?.texts ?? []) addText(field, text);
  for (const text of item?.metadata ?? []) addText('metadata', fieldText(text, analyzer.tokensOf(text), language));
  const keys = [...titleKeys(title, tokens, language), ...externalIdKeys(folder.externalId)];
  // A file is named by its title without the extension, too.
  const stem = kind === 'file' && /^(.+)\.\w{1,8}$/s.exec(title)?.[1];
  if (stem) keys.push(...titleKeys(stem, analyzer.tokensOf(stem), language));
  for (const alias of aliases ?? []) {
    const aliasTokens = analyzer.tokensOf(alias);
    addText('aliases', joinTexts(fieldText(alias, aliasTokens, language), nameTerms(alias, aliasTokens, language)));
    for (const key of foldedKeys(alias, aliasTokens, language)) keys.push(KEY_MARKS.alias + key);
  }

  const levels: Record<number, string> = {};
  for (let level = 1; level <= depth && !item; level++) levels[level] = above.ids[level - 1] ?? folder.id;

  const search = {
    kind: kind ?? ('folder' as const),
    words,
    keys,
    parentKey: above.key,
    order: title.length * 1000 + depth,
    sortKey: sortKey(title, point.locale),
    levels: item ? undefined : levels,
    branches: item?.branches,
    values: item || body ? Object.assign(own?.values ?? {}, item?.values, body?.values) : own?.values,
    ranks: item ? Object.assign(own?.ranks ?? {}, item.ranks) : own?.ranks,
    checksum: 0,
  };
  search.checksum = checksumOf(search);

  return {
    id: folder.id,
    kind,
    parentId: folder.parentId ?? undefined,
    ancestorIds: above.ids,
    folderIds: item?.folderIds,
    underIds: item?.underIds,
    depth,
    name: folder.name,
    path: `${above.path}/${folder.name}`,
    title,
    titlePath: `${above.titlePath}/${escapeTitle(title)}`,
    aliases,
    type: folder.type,
    externalId: folder.externalId ?? undefined,
    fallback: variant.key !== point.key,
    associations: refs.length > 0 ? [...new Set(refs)].sort() : undefined,
    properties: own && properties,
    mapped: own?.mapped,
    file: item?.file,
    updatedAt: folder.updatedAt,
    search,
  };
}

/** `null` when `parent` is not visible at the point. */
function ancestryBelow(parent: Lineage | null, point: Point, analyzer: Analyzer): Ancestry | null {
  if (!parent) return TOP;
  let known = ancestries.get(point);
  if (!known) {
    known = new WeakMap();
    ancestries.set(point, known);
  }
  let ancestry = known.get(parent);
  if (ancestry === undefined) {
    ancestry = newAncestry(parent, point, analyzer);
    known.set(parent, ancestry);
  }
  return ancestry;
}

function newAncestry({ folder, parent }: Lineage, point: Point, analyzer: Analyzer): Ancestry | null {
  const variant = variantAt(folder, point);
  const above = variant && ancestryBelow(parent, point, analyzer);
  if (!above) return null;
  const { title } = variant;
  const language = analyzer.languageOf(variant.key);
  const tokens = analyzer.tokensOf(title);
  const text = joinTexts(fieldText(title, tokens, language), boundaryTerms(above.lastWord, tokens[0], language));
  return {
    ids: [...above.ids, folder.id],
    path: `${above.path}/${folder.name}`,
    titlePath: `${above.titlePath}/${escapeTitle(title)}`,
    text: joinTexts(above.text, text),
    key: wordsKey(tokens),
    lastWord: tokens.at(-1),
  };
}
