import { FoldexError, hasCode } from '../common/errors.ts';

export function missingStore(place: string, variable: string): FoldexError {
  const cure = `Check ${variable}, or create the store with "foldex init".`;
  return new FoldexError('store_unusable', `There is no Foldex store in ${place}. ${cure}`, { missing: true });
}

export function isMissingStore(error: unknown): boolean {
  return hasCode(error, 'store_unusable') && error.details.missing === true;
}
