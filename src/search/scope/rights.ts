import type { ReadContext } from '../../tree/db/reader.ts';
import { findFolder } from '../../tree/folders/locate.ts';
import { grantsAt, isNarrowed, may } from '../../tree/permissions/caller.ts';
import { requirementsOf } from '../../tree/permissions/item-filters.ts';
import { GUARD_MARKS, GUARDED_FIELDS } from '../document/body.ts';
import type { TextField } from '../document/document.ts';
import { RESERVED_KEYS } from '../document/values.ts';
import { all, any, type Condition, hasValue, is, isAlways, not, within } from '../engine/condition.ts';

/** A caller's right to read, as conditions. They say of a document what `may` says of a node. */
export interface Rights {
  /** What `only` and `except` ask of a hit. */
  readonly narrowing: Condition;
  /** What a document has to fulfil for the caller to find it by a guarded field. */
  readonly guards: ReadonlyMap<TextField, Condition>;
}

/** The grants that allow reading and differ only in their place. */
interface Reach {
  /** `null` for the whole tree. */
  ids: string[] | null;
  readonly required: string[][];
  readonly forbidden: string[];
}

/** `absentIds` are the tops of the subtrees that are hidden from the caller, or gone. */
export async function rightsOf(context: ReadContext, absentIds: readonly string[]): Promise<Rights> {
  const { caller, point } = context;
  const isNarrow = isNarrowed(caller, 'read');
  const reaches = !isNarrow && may(caller, 'read', null, point) ? null : await reachesOf(context);
  const admitsHit = ({ ids, required, forbidden }: Reach): Condition => {
    const ofItems = [
      ...required.map((terms) => hasValue(RESERVED_KEYS.terms, terms)),
      ...[RESERVED_KEYS.terms, RESERVED_KEYS.otherTerms].flatMap((key) => lacks(key, forbidden)),
    ];
    return all([...(ids ? [within(ids)] : []), any([is('kind', ['folder']), all(ofItems)])]);
  };
  const guardOf = (field: TextField): Condition => {
    const key = (part: 'within' | 'all' | 'any'): string => RESERVED_KEYS.guard(field, part);
    const admitsFiles = ({ ids, required, forbidden }: Reach): Condition =>
      all([
        ...(ids ? [hasValue(key('within'), ids)] : []),
        ...required.map((terms) => hasValue(key('all'), terms)),
        ...lacks(key('any'), forbidden),
      ]);
    return all([
      ...lacks(key('any'), caller.isPublic ? [...absentIds, GUARD_MARKS.private] : absentIds),
      ...(reaches ? [any([hasValue(key('within'), [GUARD_MARKS.noFile]), ...reaches.map(admitsFiles)])] : []),
    ]);
  };
  return {
    narrowing: isNarrow && reaches ? any(reaches.map(admitsHit)) : all([]),
    guards: new Map(
      GUARDED_FIELDS.map((field) => [field, guardOf(field)] as const).filter(([, guard]) => !isAlways(guard)),
    ),
  };
}

function lacks(key: string, values: readonly string[]): Condition[] {
  return values.length > 0 ? [not(hasValue(key, values))] : [];
}

async function reachesOf({ reader, caller, point }: ReadContext): Promise<Reach[]> {
  const grants = grantsAt(caller, 'read', point);
  const places = await Promise.all(
    grants.map(({ under }) =>
      under === '/' ? null : under.startsWith('/') ? findFolder(reader, under) : reader.lineage(under),
    ),
  );
  const reaches = new Map<string, Reach>();
  for (const [at, grant] of grants.entries()) {
    const requirements = requirementsOf(grant);
    const reach = reaches.get(JSON.stringify(requirements)) ?? { ids: [], ...requirements };
    const place = places[at];
    if (grant.under === '/') reach.ids = null;
    else if (place) reach.ids?.push(place.folder.id);
    reaches.set(JSON.stringify(requirements), reach);
  }
  return [...reaches.values()];
}

/** The same condition, in which words of a guarded field count only where its guard holds. */
export function guarded(condition: Condition, guards: Rights['guards']): Condition {
  if (guards.size === 0) return condition;
  if (condition.op === 'not') return not(guarded(condition.of, guards));
  if (condition.op === 'all') return all(condition.of.map((part) => guarded(part, guards)));
  if (condition.op !== 'any' && condition.op !== 'words') return condition;
  const parts = condition.op === 'any' ? condition.of : [condition];
  const others = parts.flatMap((part) =>
    part.op !== 'words' ? guarded(part, guards) : guards.has(part.field) ? [] : part,
  );
  const behindGuards = [...guards].flatMap(([field, guard]) => {
    const tests = parts.filter((part) => part.op === 'words' && part.field === field);
    return tests.length > 0 ? all([any(tests), guard]) : [];
  });
  return any([...others, ...behindGuards]);
}
