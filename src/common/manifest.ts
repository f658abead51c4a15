import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

// Files are resolved by the package's own name, which works from both the source and the build.
const require = createRequire(import.meta.url);

export const VERSION: string = require('foldex/package.json').version;

/** The path of a file that ships with the package. */
export function packageFile(path: string): string {
  return join(dirname(require.resolve('foldex/package.json')), path);
}
