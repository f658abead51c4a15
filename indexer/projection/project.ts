import type { Point } from '../../src/dimensions/space.ts';
import type { Schema } from '../../src/schema/schema.ts';
import {
  exactKey,
  type FieldText,
  fieldText,
  joinTexts,
  keyOf,
  keysOf,
  NO_TEXT,
} from '../../src/search/document/analysis.ts';
import type { FolderDocument, TextField } from '../../src/search/document/document.ts';
import { rulesOf } from '../../src/search/document/property-rules.ts';
import { sortKey } from '../../src/text/sort-key.ts';
import { stemmerOf } from '../../src/text/stemmer.ts';
import { escapeTitle } from '../../src/text/title-path.ts';
import { wordsOf } from '../../src/text/tokens.ts';
import { holdsFor, type Lineage, propertiesOf, variantAt } from '../../src/tree/model/lineage.ts';
import type { Association } from '../../src/tree/model/model.ts';
import { projectProperties } from './project-properties.ts';

/** What the children of one folder have in common. */
interface Above {
  readonly ids: readonly string[];
  readonly path: string;
  readonly titlePath: string;
  readonly text: FieldText;
  readonly key?: string;
}

const TOP: Above = { ids: [], path: '', titlePath: '', text: NO_TEXT };

const aboveByPoint = new WeakMap<Point, WeakMap<Lineage, Above | null>>();

/**
 * The document of a live folder at a point, or `null` where the index has none: the folder is not visible there, or
 * its type is left out. `associations` are the folder's own. It is cheapest when siblings share their `parent`.
 *
 * A folder's parent, name and titles reach the documents of its descendants; nothing else of it does.
 */
export function project(
  lineage: Lineage,
  associations: readonly Association[],
  point: Point,
  schema: Schema,
): FolderDocument | null {
  const { folder, depth } = lineage;
  const rules = rulesOf(schema);
  const variant = variantAt(folder, point);
  const above = variant && !folder.kind && !rules.excludes(folder.type) && aboveOf(lineage.parent, point);
  if (!above) return null;

  const { title } = variant;
  const stem = stemmerOf(point.locale);
  const titleWords = wordsOf(title);
  const properties = propertiesOf(folder, variant);
  const own = projectProperties(properties, folder.type, rules, point.locale);
  const refs = associations.filter((association) => holdsFor(association, variant)).map(({ ref }) => ref);

  const words: Record<TextField, string> = {};
  let stems: Record<TextField, string> | undefined;
  const addText = (field: TextField, text: FieldText): void => {
    if (text.words !== '') words[field] = text.words;
    if (text.stems !== '') stems = { ...stems, [field]: text.stems };
  };
  addText('title', fieldText(titleWords, stem));
  addText('ancestors', above.text);
  for (const [field, text] of own?.texts ?? []) addText(field, text);

  const levels: Record<number, string> = {};
  for (let level = 1; level <= depth; level++) levels[level] = above.ids[level - 1] ?? folder.id;

  return {
    id: folder.id,
    parentId: folder.parentId ?? undefined,
    ancestorIds: above.ids,
    depth,
    name: folder.name,
    path: `${above.path}/${folder.name}`,
    title,
    titlePath: `${above.titlePath}/${escapeTitle(title)}`,
    type: folder.type,
    externalId: folder.externalId ?? undefined,
    fallback: variant.key !== point.key,
    associations: refs.length > 0 ? [...new Set(refs)].sort() : undefined,
    properties: own && properties,
    mapped: own?.mapped,
    updatedAt: folder.updatedAt,
    search: {
      words,
      stems,
      exact: exactKey(title),
      keys: keysOf(titleWords, stem).filter((key, index, keys) => keys.indexOf(key) === index),
      parentKey: above.key,
      order: title.length * 1000 + depth,
      sortKey: sortKey(title, point.locale),
      levels,
      values: own?.values,
      ranks: own?.ranks,
    },
  };
}

/** `null` when `parent` is not visible at the point. */
function aboveOf(parent: Lineage | null, point: Point): Above | null {
  if (!parent) return TOP;
  let known = aboveByPoint.get(point);
  if (!known) {
    known = new WeakMap();
    aboveByPoint.set(point, known);
  }
  let above = known.get(parent);
  if (above === undefined) {
    above = newAbove(parent, point);
    known.set(parent, above);
  }
  return above;
}

function newAbove({ folder, parent }: Lineage, point: Point): Above | null {
  const title = variantAt(folder, point)?.title;
  const above = title !== undefined && aboveOf(parent, point);
  if (!above) return null;
  const words = wordsOf(title);
  return {
    ids: [...above.ids, folder.id],
    path: `${above.path}/${folder.name}`,
    titlePath: `${above.titlePath}/${escapeTitle(title)}`,
    text: joinTexts(above.text, fieldText(words, stemmerOf(point.locale))),
    key: keyOf(words),
  };
}
