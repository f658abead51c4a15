import assert from 'node:assert/strict';
import { startTypesense } from '../typesense.ts';
import { chunks, plainDocument } from './bare.ts';
import type { Dataset } from './dataset.ts';
import { latencies, percentile } from './measure.ts';
import { queriesOf } from './workload.ts';

/** The p95 of the same searches on Typesense, and the share of them that found anything. */
export async function typesenseSearch(dataset: Dataset): Promise<{ p95: number; answered: number }> {
  const { request, stop } = await startTypesense();
  try {
    const fields = [
      { name: 'title', type: 'string' },
      { name: 'titlePath', type: 'string' },
      { name: 'root', type: 'string', facet: true },
    ];
    await request('POST', '/collections', JSON.stringify({ name: 'folders', fields, token_separators: ['/'] }));
    for (const batch of chunks(dataset.rows, 20_000)) {
      await request(
        'POST',
        '/collections/folders/documents/import?batch_size=1000',
        batch.map((row) => JSON.stringify(plainDocument(row))).join('\n'),
      );
    }
    assert.equal(JSON.parse(await request('GET', '/collections/folders')).num_documents, dataset.rows.length);
    const queries = queriesOf(dataset);
    let answered = 0;
    const times = await latencies(queries, async ({ q }) => {
      const query = new URLSearchParams({
        q,
        query_by: 'title,titlePath',
        facet_by: 'root',
        max_facet_values: '100',
        per_page: '20',
      });
      if (JSON.parse(await request('GET', `/collections/folders/documents/search?${query}`)).found > 0) answered++;
    });
    return { p95: percentile(times, 0.95), answered: answered / queries.length };
  } finally {
    await stop();
  }
}
