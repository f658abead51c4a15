import { sameSettings } from '../tree/maintenance/apply-settings.ts';

export interface SettingsChange {
  readonly kind: 'added' | 'removed' | 'changed';
  /** Such as `dimensions.language.values.fr`. */
  readonly path: string;
  /** The change as a phrase, with the values. */
  readonly text: string;
}

const MAX_VALUE_LENGTH = 200;

/** What differs between two sets of settings, down to single keys and items of lists. */
export function diffSettings(before: unknown, after: unknown, path = ''): SettingsChange[] {
  const change = (kind: SettingsChange['kind'], ...values: unknown[]): SettingsChange => {
    const shown = values.map((value) => JSON.stringify(value).slice(0, MAX_VALUE_LENGTH));
    return { kind, path, text: `${kind} ${path}: ${shown.join(' to ')}` };
  };
  if (sameSettings(before, after)) return [];
  if (Array.isArray(before) && Array.isArray(after)) {
    const changes = [
      ...without(before, after).map((item) => change('removed', item)),
      ...without(after, before).map((item) => change('added', item)),
    ];
    if (changes.length > 0) return changes;
  } else if (isObject(before) && isObject(after)) {
    const [old, next] = [new Map(Object.entries(before)), new Map(Object.entries(after))];
    const keys = [...new Set([...old.keys(), ...next.keys()])];
    const changes = keys.flatMap((key) => diffSettings(old.get(key), next.get(key), path ? `${path}.${key}` : key));
    return changes.length > 0 ? changes : [{ kind: 'changed', path, text: `changed the order of ${path}` }];
  }
  if (before === undefined) return [change('added', after)];
  return [after === undefined ? change('removed', before) : change('changed', before, after)];
}

function without(items: unknown[], others: unknown[]): unknown[] {
  const known = new Set(others.map((item) => JSON.stringify(item)));
  return items.filter((item) => !known.has(JSON.stringify(item)));
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}
