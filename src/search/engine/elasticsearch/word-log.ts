import type { Client } from '@elastic/elasticsearch';
import type { WordLog } from '../../vocabulary/word-log.ts';
import type { Generation } from '../indices.ts';
import { TOMBSTONE } from './bulk.ts';
import { failureOf, PATIENT, readFailureOf, statusOf } from './client.ts';
import { documentsAlias } from './index-names.ts';

/** Each chunk is a tombstone in the index of the generation's first point, so no alias shows it. */
export function wordLogOf(client: Client, prefix: string): WordLog {
  const indexOf = (generation: Generation): string =>
    documentsAlias(prefix, generation, generation.points[0]?.key ?? '');
  const idOf = (number: number): string => `~words-${number}`;
  return {
    async read(generation, from, count) {
      const ids = Array.from({ length: count }, (_, index) => idOf(from + index));
      const { docs } = await client
        .mget<{ words: string }>({ index: indexOf(generation), ids })
        .catch((error) => Promise.reject(failureOf(error, generation)));
      const chunks: string[] = [];
      for (const doc of docs) {
        if ('error' in doc) throw readFailureOf(doc, generation);
        if (!doc._source) break;
        chunks.push(doc._source.words);
      }
      return chunks;
    },

    append: (generation, number, words) =>
      client
        .index(
          {
            index: indexOf(generation),
            id: idOf(number),
            op_type: 'create',
            require_alias: true,
            timeout: '5s',
            document: { ...TOMBSTONE, words },
          },
          PATIENT,
        )
        .then(
          () => true,
          (error) => (statusOf(error) === 409 ? false : Promise.reject(failureOf(error, generation))),
        ),
  };
}
