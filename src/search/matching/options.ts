import type { TextField } from '../document/document.ts';
import type { Rules } from '../document/property-rules.ts';
import { isExternalId } from '../document/title-keys.ts';
import { any, type Condition, hasWords, leafCount } from '../engine/condition.ts';
import type { Clause, Option } from '../engine/searcher.ts';
import { type Expansion, MATCH_TYPES } from './expansion.ts';
import type { QueryText, Term } from './terms.ts';

/** A score of 1: a word of the query is a word of the title. */
export const UNIT = 1000;

/** Lucene refuses a query with more than 1,024 clauses by default. The rest is left for scope and filters. */
const MAX_LEAVES = 640;

/** A field that is searched, with the share of a term's score that a match there gets. */
export interface SearchedField {
  readonly field: TextField;
  readonly share: number;
  readonly wording: string;
}

export interface FieldShares {
  readonly aliases: number;
  readonly ancestors: number;
  property(weight: number): number;
}

export function searchedFields(rules: Rules, shares: FieldShares): SearchedField[] {
  return [
    { field: 'title', share: 1, wording: 'the title' },
    { field: 'aliases', share: shares.aliases, wording: 'an alias' },
    { field: 'ancestors', share: shares.ancestors, wording: "an ancestor's title" },
    ...rules.textFields.map(({ field, weight, wording }) => ({
      field,
      share: shares.property(weight),
      wording: wording ?? `a property of weight ${weight}`,
    })),
  ];
}

export function option(condition: Condition, boost: number, reason: string): Option {
  return { condition, boost: Math.max(1, Math.round(boost)), reason };
}

/** A term's options, the best first: each expansion in each field. `boostOf` is an expansion's worth in the title. */
export function termOptions(
  term: Term,
  fields: readonly SearchedField[],
  rules: Rules,
  boostOf: (expansion: Expansion) => number,
): Option[] {
  const { written, expansions } = term;
  const options = fields.flatMap(({ field, share, wording }) => {
    const own = expansions.map((expansion) =>
      option(
        hasWords(field, expansion.tests),
        share * boostOf(expansion),
        `"${written}" ${MATCH_TYPES[expansion.type]} in ${wording}`,
      ),
    );
    const form = expansions.find(({ type }) => type === 'form');
    for (const [key, analyzedField] of form ? rules.analyzed : []) {
      const reason = `"${written}" is in ${key}, by its own analyzer`;
      if (form && analyzedField === field)
        own.push(option({ op: 'analyzed', key, text: written }, 0.8 * share * boostOf(form), reason));
    }
    return own;
  });
  return options.sort((a, b) => b.boost - a.boost);
}

/** The conditions under which a term is matched by a folder's external id: the whole query, or the word around it. */
export function externalIdOf({ text }: QueryText, { tokens }: Term): Condition {
  const [start, end] = [tokens[0]?.start ?? 0, tokens.at(-1)?.end ?? 0];
  const word =
    (/\S*$/.exec(text.slice(Math.max(start - 200, 0), start))?.[0] ?? '') +
    text.slice(start, end) +
    (/^\S*/.exec(text.slice(end))?.[0] ?? '');
  // A plain word or number among others is too often an id by chance.
  return isExternalId(/\d/.test(word) && /\D/.test(word) && word !== text ? [text, word] : [text]);
}

/**
 * Keeps a long query within what an engine takes. The options of each term that are about as good as each other become
 * one, until it fits: the hits stay the same, and their order gets coarser.
 */
export function withinBudget(clauses: readonly Clause[]): readonly Clause[] {
  const leaves = (all: readonly Clause[]): number =>
    leafCount(any(all.flatMap(({ options }) => options.map(({ condition }) => condition))));
  let fitted = clauses;
  for (let ratio = 0.7; ratio > 0.001 && leaves(fitted) > MAX_LEAVES; ratio **= 2) {
    fitted = clauses.map((clause) => ({ ...clause, options: coarser(clause.options, ratio) }));
  }
  return fitted;
}

function coarser(options: readonly Option[], ratio: number): Option[] {
  const groups: { field: TextField | undefined; first: Option; conditions: Condition[] }[] = [];
  for (const each of options) {
    const conditions = each.condition.op === 'any' ? [...each.condition.of] : [each.condition];
    const [first] = conditions;
    const field =
      first?.op === 'words' && conditions.every((part) => part.op === 'words' && part.field === first.field)
        ? first.field
        : undefined;
    const group = field && groups.find((other) => other.field === field && each.boost >= ratio * other.first.boost);
    if (group) group.conditions.push(...conditions);
    else groups.push({ field, first: each, conditions });
  }
  return groups.map(({ field, first, conditions }) =>
    field
      ? {
          ...first,
          condition: hasWords(
            field,
            conditions.flatMap((part) => (part.op === 'words' ? [part.test] : [])),
          ),
        }
      : first,
  );
}
