import { join } from 'node:path';
import type { EngineBackend } from '../engine.ts';
import { diagnose } from './diagnose.ts';
import { count, find } from './find.ts';
import { GenerationFiles } from './generation-files.ts';
import { SqliteIndices } from './indices.ts';
import { wordLogOf } from './word-log.ts';

export function openSqliteEngine(dataDir: string, prefix: string): EngineBackend {
  const files = new GenerationFiles(join(dataDir, 'search', prefix));
  return {
    name: 'sqlite',
    indices: new SqliteIndices(files, prefix),
    find: (request) => files.read(request.generation, (file) => find(file, request)),
    count: (request) => files.read(request.generation, (file) => count(file, request)),
    wordLog: wordLogOf(files),
    diagnose: async () => diagnose(join(dataDir, 'search', prefix)),
    close: async () => files.close(),
  };
}
