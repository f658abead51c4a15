import { type ErrorCode, FoldexError } from '../common/errors.ts';

/** The numbers that Neos.Folder's clients branch on. */
export const NEOS_CODES = {
  invalidDimensions: 1676315236,
  emptyDimensions: 1676315508,
  cannotAdopt: 1676315820,
  noVariant: 1676315838,
  noSession: 1676315840,
  invalidToken: 1676388552,
  invalidNodeType: 1676547040,
  folderExists: 1676547042,
  parentNotFound: 1676547044,
  folderNotFound: 1676631409,
  variantExists: 1676996654,
  notEmpty: 1676996656,
  targetBelow: 1677233927,
  targetIsParent: 1677233930,
  siblingTitle: 1677237583,
  notJson: 1677263000,
  lacksKeys: 1677264338,
  accessDenied: 1680977700,
} as const;

type Cause = keyof typeof NEOS_CODES;

const CAUSES: Partial<Record<ErrorCode, Cause>> = {
  invalid_dimension: 'invalidDimensions',
  unauthenticated: 'noSession',
  forbidden: 'accessDenied',
  folder_not_found: 'folderNotFound',
  not_found: 'noVariant',
  not_in_dimension: 'noVariant',
  parent_not_in_dimension: 'noVariant',
  type_not_allowed: 'invalidNodeType',
  name_taken: 'siblingTitle',
  title_taken: 'siblingTitle',
  not_empty: 'notEmpty',
  move_into_self: 'targetBelow',
};

export function neosFailure(cause: Cause, message: string): FoldexError {
  return new FoldexError('invalid_request', message, { neosCode: NEOS_CODES[cause] });
}

/** For `catch`: gives these of our refusals another cause than their usual one. */
export function failAs(cause: Cause, ...codes: ErrorCode[]): (error: unknown) => never {
  return (error) => {
    throw error instanceof FoldexError && codes.includes(error.code) ? neosFailure(cause, error.message) : error;
  };
}

/** The error's number in Neos.Folder, or 0 if it has none. */
export function neosCodeOf(code: string, neosCode: unknown): number {
  const cause = CAUSES[code as ErrorCode];
  return typeof neosCode === 'number' ? neosCode : cause ? NEOS_CODES[cause] : 0;
}
