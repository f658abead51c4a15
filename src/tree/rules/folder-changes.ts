import { LIMITS } from '../../common/limits.ts';
import { NEUTRAL, type VariantKey } from '../../dimensions/space.ts';
import { ownVariant } from '../model/lineage.ts';
import {
  type FieldChange,
  type Folder,
  type FormerAddress,
  type Json,
  type Properties,
  propertyOf,
  TRASH,
} from '../model/model.ts';
import { ownSchedule, termsOf } from '../model/schedules.ts';

/** What the journal says of a write. It is empty when nothing differs. */
export function changedFields(before: Folder | null, after: Folder): FieldChange[] {
  const fields: FieldChange[] = [];
  const compare = (field: string, from: Json = null, to: Json = null, key?: VariantKey): void => {
    if (from === to || (typeof from === 'object' && JSON.stringify(from) === JSON.stringify(to))) return;
    fields.push(key === undefined ? { field, from, to } : { field, key, from, to });
  };
  const compareProperties = (from: Properties = {}, to: Properties = {}, key?: VariantKey): void => {
    if (from === to) return;
    for (const name of Object.keys({ ...from, ...to })) {
      compare(`properties.${name}`, propertyOf(from, name), propertyOf(to, name), key);
    }
  };
  const parentOf = (folder: Folder | null): Json => (folder?.parentId === TRASH ? null : (folder?.parentId ?? null));

  compare('parentId', parentOf(before), parentOf(after));
  compare('name', before?.name, after.name);
  for (const key of new Set([...(before?.schedules ?? []), ...(after.schedules ?? [])].map(({ key }) => key))) {
    const [from, to] = [before && ownSchedule(before, key), ownSchedule(after, key)];
    compare('schedule', from && termsOf(from), to && termsOf(to), key === NEUTRAL ? undefined : key);
  }
  if (!before) {
    for (const { key, title } of after.variants) compare('title', null, title, key);
    return fields;
  }
  if (before.parentId === after.parentId) compare('position', before.position, after.position);
  compare('type', before.type, after.type);
  compare('externalId', before.externalId, after.externalId);
  compareProperties(before.shared, after.shared);
  for (const key of new Set([...before.variants, ...after.variants].map((variant) => variant.key))) {
    const [from, to] = [ownVariant(before, key), ownVariant(after, key)];
    compare('title', from?.title, to?.title, key);
    compare('aliases', from?.aliases as Json, to?.aliases as Json, key);
    compare('slug', from?.slug, to?.slug, key);
    compare('slugFixed', from?.slugFixed, to?.slugFixed, key);
    compare('identifier', from?.identifier, to?.identifier, key);
    for (const part of ['hash', 'revision', 'focus', 'crops'] as const)
      compare(`file.${part}`, from?.file?.[part], to?.file?.[part], key);
    compareProperties(from?.properties, to?.properties, key);
  }
  return fields;
}

/**
 * The folder's former addresses, with those that this write gives up and without those that it takes again.
 * Past the limit, the oldest are forgotten.
 */
export function formerAddresses(before: Folder, after: Folder): readonly FormerAddress[] {
  const isCurrent = ({ parentId, key, slug }: FormerAddress): boolean =>
    parentId === after.parentId && ownVariant(after, key)?.slug === slug;
  const { parentId } = before;
  const held = parentId === TRASH ? [] : before.variants.map(({ key, slug }) => ({ parentId, key, slug }));
  const givenUp = held.filter((address) => !isCurrent(address));
  const all = [...after.formerAddresses.filter((address) => !isCurrent(address)), ...givenUp];
  return givenUp.length > 0 ? all.slice(-LIMITS.formerAddresses) : all;
}
