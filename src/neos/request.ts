import { quote } from '../common/errors.ts';
import { isUuid } from '../common/ids.ts';
import type { NeosSettings } from '../config/neos-settings.ts';
import type { Point, Space } from '../dimensions/space.ts';
import type { Jobs } from '../jobs/jobs.ts';
import { nameFrom } from '../text/names.ts';
import type { Tree } from '../tree/db/tree.ts';
import type { Caller } from '../tree/permissions/caller.ts';
import { neosFailure } from './failures.ts';

export interface NeosRequest {
  readonly tree: Tree;
  readonly jobs: Jobs;
  readonly settings: NeosSettings;
  readonly caller: Caller;
  /** The query string, else the session's point. `undefined` is the default point. */
  readonly dim: string | undefined;
}

/** `none` and `all` are no points. The two routes that take them look for them first. */
export function pointOf({ dim }: NeosRequest, space: Space): Point {
  if (dim === 'none' || /=(&|$)/.test(dim ?? '')) {
    throw neosFailure(
      'emptyDimensions',
      'This route needs a value for each dimension that is named, as in language=de.',
    );
  }
  return space.point(dim);
}

/** A token is an identifier, or a path whose steps may be written as titles. */
export function refOf(token: string): string {
  if (isUuid(token)) return token;
  if (token.startsWith('/')) return `/${token.split('/').filter(Boolean).map(nameFrom).join('/')}`;
  throw neosFailure('invalidToken', `${quote(token)} is neither an identifier nor a path that starts with "/".`);
}

export function flagOf(text = 'false'): boolean {
  return text.toLowerCase() === 'true';
}
