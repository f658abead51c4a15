import type { WordLog } from '../../vocabulary/word-log.ts';
import type { GenerationFiles } from './generation-files.ts';

export function wordLogOf(files: GenerationFiles): WordLog {
  return {
    read: (generation, from, count) =>
      files.read(generation, (file) =>
        file.connection.list<string>(
          `SELECT json_quote(chunk) AS json FROM ${file.wordLog} WHERE number >= ? ORDER BY number LIMIT ?`,
          from,
          count,
        ),
      ),
    append: (generation, number, chunk) =>
      files.write(generation, ({ connection, wordLog }) => {
        if (connection.value(`SELECT 1 AS value FROM ${wordLog} WHERE number = ?`, number)) return false;
        connection.run(`INSERT INTO ${wordLog} VALUES (?, ?)`, number, chunk);
        return true;
      }),
  };
}
