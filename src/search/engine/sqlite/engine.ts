import { join } from 'node:path';
import type { Engine } from '../engine.ts';
import { diagnose } from './diagnose.ts';
import { find } from './find.ts';
import { GenerationFiles } from './generation-files.ts';
import { SqliteIndices } from './indices.ts';

export function openSqliteEngine(dataDir: string, prefix: string): Engine {
  const files = new GenerationFiles(join(dataDir, 'search', prefix));
  return {
    name: 'sqlite',
    indices: new SqliteIndices(files, prefix),
    find: (request) => files.read(request.generation, (file) => find(file, request)),
    diagnose: async () => diagnose(join(dataDir, 'search', prefix)),
    close: async () => files.close(),
  };
}
