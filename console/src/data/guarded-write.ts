import { hasCode } from './api.ts';

const ATTEMPTS = 5;

/** Someone else has changed a field that this edit changes too. */
export class Collision extends Error {
  constructor(
    /** The current value of each conflicting field. */
    readonly theirs: ReadonlyMap<string, unknown>,
  ) {
    super('Someone else changed this while you were editing. Your text is kept: save again to replace theirs.');
  }
}

/**
 * A folder has one version for all its fields and points, so a mismatch need not be a collision. `recheck` throws a
 * `Collision` if it is one, and else gives the version to try with.
 */
export async function guardedWrite<Result>(
  version: number,
  write: (ifMatch: number) => Promise<Result>,
  recheck: () => Promise<number>,
): Promise<Result> {
  for (let attempt = 1, expected = version; ; attempt++) {
    try {
      return await write(expected);
    } catch (error) {
      if (!hasCode(error, 'version_mismatch') || attempt === ATTEMPTS) throw error;
      expected = await recheck();
    }
  }
}
