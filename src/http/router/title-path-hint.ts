import { FoldexError, hasCode, quote } from '../../common/errors.ts';
import { NAME_PATTERN } from '../../text/names.ts';

/** The parameters and body fields that name a folder. */
const FOLDER_FIELDS = ['folder', 'parent', 'before', 'under', 'path', 'into'];

/** A sentence that points to `lookup` if `ref` has a step that no name could be, and else the empty string. */
export function titlePathHint(ref: string | undefined, basePath: string): string {
  if (!ref || ref.split('/').every((step) => step === '' || NAME_PATTERN.test(step))) return '';
  return ` A path is made of names, as in /fruit/apples. To find a folder by its titles, use GET ${basePath}/v1/lookup?titlePath=….`;
}

/** Adds that sentence to a `folder_not_found` about one of the request's fields. */
export function withTitlePathHint(error: unknown, fields: Record<string, unknown>, basePath: string): unknown {
  if (!hasCode(error, 'folder_not_found')) return error;
  const refs = FOLDER_FIELDS.map((field) => fields[field]).filter((ref) => typeof ref === 'string');
  const hint = titlePathHint(
    refs.find((ref) => error.message.includes(quote(ref))),
    basePath,
  );
  return hint ? new FoldexError(error.code, error.message + hint, error.details) : error;
}
