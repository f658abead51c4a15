import type { z } from 'zod';
import { type ErrorCode, FoldexError } from './errors.ts';

export interface FieldError {
  field: string;
  message: string;
}

export function fieldsError(code: ErrorCode, errors: FieldError[]): FoldexError {
  const lines = errors.slice(0, 10).map(({ field, message }) => (field ? `${field}: ${message}` : message));
  if (errors.length > 10) lines.push(`and ${errors.length - 10} more`);
  return new FoldexError(code, `${lines.join('; ')}.`, { errors: errors.slice(0, 100) });
}

/** Checks outside input, and refuses it with every faulty field. A value over a stated limit is `limit_exceeded`. */
export function parse<S extends z.ZodType>(
  schema: S,
  input: unknown,
  code: ErrorCode = 'invalid_request',
): z.output<S> {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const { issues } = result.error;
  const isOverLimit = code === 'invalid_request' && issues.every((issue) => issue.code === 'too_big');
  throw fieldsError(isOverLimit ? 'limit_exceeded' : code, issues.flatMap(fieldErrors));
}

function fieldErrors(issue: z.core.$ZodIssue): FieldError[] {
  const path = issue.path.map(String);
  if (issue.code === 'unrecognized_keys') {
    return issue.keys.map((key) => ({ field: [...path, key].join('.'), message: 'unknown key' }));
  }
  const message = issue.code === 'invalid_key' ? (issue.issues[0]?.message ?? issue.message) : issue.message;
  return [{ field: path.join('.'), message }];
}
