/** Every refusal has one of these codes. They are part of the public interface. */
export const ERROR_CODES = [
  'invalid_request',
  'invalid_dimension',
  'invalid_property',
  'invalid_file',
  'invalid_settings',
  'limit_exceeded',
  'unauthenticated',
  'forbidden',
  'folder_not_found',
  'not_in_dimension',
  'not_found',
  'name_taken',
  'slug_taken',
  'title_taken',
  'external_id_taken',
  'move_into_self',
  'not_empty',
  'in_use',
  'parent_not_in_dimension',
  'type_not_allowed',
  'ambiguous_title_path',
  'import_conflict',
  'shortcut_loop',
  'idempotency_key_reused',
  'rebuild_running',
  'rollback_impossible',
  'document_rejected',
  'job_cancelled',
  'cursor_expired',
  'version_mismatch',
  'too_large',
  'range_not_satisfiable',
  'rate_limited',
  'store_unusable',
  'store_unavailable',
  'search_unavailable',
  'index_behind',
  'overloaded',
  'provider_unavailable',
] as const;

export type ErrorCode = (typeof ERROR_CODES)[number];

/** A refusal. Its message names the cause and the cure, and is safe to show to the caller. */
export class FoldexError extends Error {
  override readonly name = 'FoldexError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    /** Facts for programs, such as `errors: [{ field, message }]`, `points` or `candidates`. */
    readonly details: Readonly<Record<string, unknown>> = {},
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is FoldexError {
  return error instanceof FoldexError && codes.includes(error.code);
}

/** Users' text inside a message: quoted, on one line, and cut when long. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 200 ? `${text.slice(0, 200).toWellFormed()}…` : text);
}
