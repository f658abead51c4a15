import { quote } from '../../common/errors.ts';
import { LIMITS } from '../../common/limits.ts';
import { contentFaults } from '../../schema/properties.ts';
import type { Schema } from '../../schema/schema.ts';
import { isSlug, NAME_PATTERN } from '../../text/names.ts';
import { type Lineage, variantAt, visiblePoints } from '../model/lineage.ts';
import { placeFault, typeFault } from './kind-rules.ts';
import { hiddenPoints } from './place-rules.ts';

/** What always holds of a tree, by the name that `foldex check` prints. */
export const INVARIANTS = {
  'reaches-root': 'Every folder reaches a root, or an entry of the trash',
  'valid-name': 'Every name and slug is well formed',
  'unique-name': 'No two siblings share a name',
  'unique-slug': 'No two siblings share a slug at any point',
  'unique-position': 'No two siblings share a place in the order',
  'unique-external-id': 'No two live folders share an external id',
  'visible-somewhere': 'Every folder is visible at some point',
  'no-hidden-variant': 'Every variant can be read at its point',
  'within-depth': `No folder lies deeper than ${LIMITS.depth} levels`,
  'height-bound': "Every folder's recorded height covers its children",
  'known-type': 'Every type is in the settings',
  'kind-of-type': "Every node has its type's kind",
  'allowed-child': "Every folder's type is allowed below its parent",
  'valid-properties': 'Every property fits its type',
  'association-count': "Every folder's count of associations is right",
} as const;

export type Invariant = keyof typeof INVARIANTS;

export type Fault = readonly [invariant: Invariant, detail: string];

/** The faults that show in one live folder and its ancestors. */
export function faultsOf(schema: Schema, lineage: Lineage): Fault[] {
  const { folder, parent, depth } = lineage;
  const { space, types } = schema;
  const faults: Fault[] = [];
  const malformed = folder.variants.map(({ slug }) => slug).filter((slug) => !isSlug(slug));
  if (!NAME_PATTERN.test(folder.name)) malformed.unshift(folder.name);
  for (const text of malformed) faults.push(['valid-name', `${quote(text)} is not a valid name`]);
  if (visiblePoints(lineage, space).length === 0) faults.push(['visible-somewhere', 'it is visible at no point']);
  for (const { key } of folder.variants) {
    if (!space.byKey(key)) faults.push(['no-hidden-variant', `the settings have no point ${key}`]);
  }
  for (const { label } of hiddenPoints(schema, lineage))
    faults.push(['no-hidden-variant', `its parent is not visible at ${label}`]);
  if (depth > LIMITS.depth) faults.push(['within-depth', `it lies at depth ${depth}`]);
  if (parent && parent.folder.height <= folder.height) faults.push(['height-bound', "its parent's height is too low"]);
  if (!types.has(folder.type)) faults.push(['known-type', `the settings have no type ${folder.type}`]);
  const [misfit, misplaced] = [typeFault(schema, folder), placeFault(lineage)];
  if (misfit) faults.push(['kind-of-type', misfit]);
  if (misplaced) faults.push(['allowed-child', misplaced]);
  if (parent && !types.allowsChild(parent.folder.type, folder.type)) {
    faults.push(['allowed-child', `type ${folder.type} is not allowed below ${parent.folder.type}`]);
  }
  for (const { field, message } of contentFaults(types.of(folder.type), folder))
    faults.push(['valid-properties', `${field}: ${message}`]);
  return faults;
}

/** Finds what siblings share. It must be shown folders as `walk` yields them: at each depth, one parent after another. */
export class SiblingChecker {
  readonly #levels = new Map<number, { parentId: string | null; seen: Set<string> }>();

  constructor(private readonly schema: Schema) {}

  faultsOf({ folder, depth }: Lineage): Fault[] {
    const { parentId } = folder;
    const known = this.#levels.get(depth);
    const level = known?.parentId === parentId ? known : { parentId, seen: new Set<string>() };
    this.#levels.set(depth, level);
    const isRepeat = (key: string): boolean => level.seen.size === level.seen.add(key).size;
    const faults: Fault[] = [];
    if (isRepeat(`name ${folder.name}`)) faults.push(['unique-name', `a sibling is also named ${folder.name}`]);
    if (isRepeat(`position ${folder.position}`)) faults.push(['unique-position', 'a sibling has the same place']);
    for (const [index, point] of this.schema.space.points.entries()) {
      const slug = variantAt(folder, point)?.slug;
      if (
        slug &&
        (isRepeat(`${index} ${slug}`) || (parentId === null && this.schema.isReservedRootSlug(slug, point)))
      ) {
        faults.push(['unique-slug', `the slug ${slug} is taken at ${point.label}`]);
      }
    }
    return faults;
  }
}
