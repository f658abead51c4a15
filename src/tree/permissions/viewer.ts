import { FoldexError } from '../../common/errors.ts';
import type { View } from '../model/requests.ts';
import type { Action, Caller } from './caller.ts';

const holds = ({ grants }: Caller, action: Action): boolean => grants.some(({ actions }) => actions.includes(action));

/** Whether `browse` is the caller's only way to see the tree. */
export function onlyBrowses(caller: Caller): boolean {
  return !caller.admin && holds(caller, 'browse') && !holds(caller, 'read');
}

export function liveViewOnly(): FoldexError {
  return new FoldexError('forbidden', 'The right "browse" allows the live view alone. Use a token that may read.');
}

/**
 * The caller as a read in this view treats them. `browse` counts as `read` only here, so code that is not given a
 * viewer shows nothing to a caller who only browses.
 */
export function viewerOf(caller: Caller, view: View | undefined): Caller {
  if (view === 'all' && onlyBrowses(caller)) throw liveViewOnly();
  if (view !== 'live' && !onlyBrowses(caller)) return caller;
  const readsAll =
    caller.admin ||
    caller.grants.some(
      ({ actions, under, points, only, except }) =>
        actions.includes('read') && under === '/' && !(points ?? only ?? except),
    );
  return {
    ...caller,
    grants: caller.grants
      .filter(({ actions }) => actions.includes('read') || actions.includes('browse'))
      .map((grant) => ({ ...grant, actions: ['read'] })),
    liveAt: new Date().toISOString(),
    isPublic: !readsAll && holds(caller, 'browse'),
  };
}
