import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { quote } from '../../../common/errors.ts';
import type { EngineFault } from '../engine.ts';

/** Checks that index files can be written in `folder`, or that it can be made. */
export function diagnose(folder: string): EngineFault[] {
  let existing = resolve(folder);
  while (!existsSync(existing)) existing = dirname(existing);
  const cure = 'Set FOLDEX_DATA_DIR to a folder that this user may write.';
  try {
    if (!statSync(existing).isDirectory()) return [{ cause: `${quote(existing)} is no folder.`, cure }];
    accessSync(existing, constants.R_OK | constants.W_OK | constants.X_OK);
    return [];
  } catch (error) {
    return [
      { cause: `The index cannot be written in ${quote(existing)} (${(error as { code: string }).code}).`, cure },
    ];
  }
}
