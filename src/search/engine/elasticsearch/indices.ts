import type { Client, estypes } from '@elastic/elasticsearch';
import { FoldexError } from '../../../common/errors.ts';
import type { VariantKey } from '../../../dimensions/space.ts';
import type { Schema } from '../../../schema/schema.ts';
import type { FolderDocument } from '../../document/document.ts';
import { mappingOf } from '../../document/mapping.ts';
import {
  type Checkpoint,
  type Failure,
  type Generation,
  type IndexedPoint,
  IndexMissing,
  type IndexOperation,
  type IndexOptions,
  type Indices,
  type StoredDocument,
} from '../indices.ts';
import { MARK_ID, TOMBSTONE, writeBulk } from './bulk.ts';
import { PATIENT, statusOf, typeOf, unavailable } from './client.ts';
import { documentsAlias, indexName, parseIndexName, publicAlias } from './index-names.ts';

const NO_TOMBSTONES = { bool: { must_not: { term: TOMBSTONE } } } as estypes.QueryDslQueryContainer;
const IDS_A_PAGE = 5000;

interface OwnIndex {
  readonly name: string;
  readonly generationId: string;
  /** The public alias, when it points here. */
  readonly published?: string;
}

export class ElasticsearchIndices implements Indices {
  constructor(
    private readonly client: Client,
    private readonly prefix: string,
  ) {}

  async create(generation: Generation, schema: Schema, { shards }: IndexOptions): Promise<void> {
    const { settings, mappings } = mappingOf(schema);
    const filling = { number_of_shards: shards, number_of_replicas: 0, auto_expand_replicas: false };
    for (const point of generation.points) {
      const request = {
        index: indexName(this.prefix, generation, point),
        settings: { ...settings, index: { ...(settings.index as object), ...filling, refresh_interval: -1 } },
        mappings,
        aliases: { [this.#alias(generation, point.key)]: { filter: NO_TOMBSTONES } },
      } as unknown as estypes.IndicesCreateRequest;
      await this.client.indices.create(request, PATIENT).catch((error) => {
        if (typeOf(error) === 'resource_already_exists_exception') return;
        throw statusOf(error) === 400 ? refusal(`create the index ${request.index}`, error) : unavailable(error);
      });
    }
  }

  async activate(generation: Generation, { replicas, refreshInterval }: IndexOptions): Promise<void> {
    const copies = replicas === null ? { auto_expand_replicas: '0-1' } : { number_of_replicas: replicas };
    const settings = { ...copies, refresh_interval: refreshInterval };
    await this.#on(generation, this.client.indices.putSettings({ index: this.#all(generation), settings }, PATIENT));
  }

  async list(): Promise<string[]> {
    return [...new Set((await this.#own()).map(({ generationId }) => generationId))].sort();
  }

  async drop(generationId: string): Promise<void> {
    for (const index of (await this.#own()).filter((index) => index.generationId === generationId)) {
      await this.#on({ id: generationId }, this.client.indices.delete({ index: index.name, ignore_unavailable: true }));
    }
  }

  async publish(generation: Generation, isLive: () => Promise<boolean>): Promise<void> {
    const published = (await this.#own()).filter((index) => index.published);
    const outdated = published.filter(({ generationId }) => generationId !== generation.id);
    const lacking = generation.points.filter((point) =>
      published.every(({ name }) => name !== indexName(this.prefix, generation, point)),
    );
    if (outdated.length + lacking.length === 0 || !(await isLive())) return;
    const actions = [
      ...outdated.map(({ name, published }) => ({ remove: { index: name, alias: published, must_exist: true } })),
      ...lacking.map((point) => ({
        add: {
          index: indexName(this.prefix, generation, point),
          alias: this.aliasOf(point),
          filter: NO_TOMBSTONES,
          is_write_index: false,
        },
      })),
    ];
    await this.client.indices.updateAliases({ actions }, PATIENT).catch((error) => {
      // Another process has moved the aliases meanwhile, or an index is gone; the next check sees to either.
      if (statusOf(error) === 404) return;
      throw statusOf(error) === 400 ? refusal('set the aliases', error) : unavailable(error);
    });
  }

  aliasOf(point: IndexedPoint): string {
    return publicAlias(this.prefix, point);
  }

  write(
    generation: Generation,
    mark: Checkpoint,
    entries: readonly IndexOperation[],
    refresh: boolean,
  ): Promise<Failure[]> {
    return this.#on(generation, writeBulk(this.client, { prefix: this.prefix, generation, mark, refresh }, entries));
  }

  async refresh(generation: Generation): Promise<void> {
    const request = this.client.indices.refresh({ index: this.#all(generation) }, PATIENT);
    requireAllShards((await this.#on(generation, request))._shards);
  }

  async mark(generation: Generation): Promise<Checkpoint | null> {
    const docs = generation.points.map(({ key }) => ({ _index: this.#alias(generation, key), _id: MARK_ID }));
    const marks = await this.#get<{ stamp: string }>(generation, { docs });
    return (
      marks.map(({ version, source }) => ({ seq: version, stamp: source.stamp })).sort((a, b) => b.seq - a.seq)[0] ??
      null
    );
  }

  async get(generation: Generation, point: VariantKey, ids: readonly string[]): Promise<StoredDocument[]> {
    if (ids.length === 0) return [];
    const found = await this.#get<FolderDocument | typeof TOMBSTONE>(generation, {
      index: this.#alias(generation, point),
      ids: [...ids],
    });
    return found.map(({ id, version, source }) => ({
      point,
      id,
      version,
      document: 'deleted' in source ? null : source,
    }));
  }

  async *ids(generation: Generation, point: VariantKey): AsyncIterable<string[]> {
    const keep_alive = '5m';
    const index = this.#alias(generation, point);
    let { id } = await this.#on(generation, this.client.openPointInTime({ index, keep_alive }));
    try {
      for (let search_after: estypes.SortResults | undefined; ; ) {
        const page = { size: IDS_A_PAGE, sort: '_shard_doc', search_after, track_total_hits: false, _source: false };
        const request = this.client.search({ pit: { id, keep_alive }, query: NO_TOMBSTONES, ...page }, PATIENT);
        const { hits, pit_id, _shards } = await this.#on(generation, request);
        requireAllShards(_shards);
        id = pit_id ?? id;
        if (hits.hits.length === 0) return;
        yield hits.hits.map(({ _id }) => _id as string);
        search_after = hits.hits.at(-1)?.sort;
      }
    } finally {
      // It expires by itself.
      await this.client.closePointInTime({ id }).catch(() => {});
    }
  }

  async count(generation: Generation, point: VariantKey): Promise<number> {
    const { count, _shards } = await this.#on(generation, this.client.count({ index: this.#alias(generation, point) }));
    requireAllShards(_shards);
    return count;
  }

  async #get<T>(
    generation: Generation,
    request: estypes.MgetRequest,
  ): Promise<{ id: string; version: number; source: T }[]> {
    const { docs } = await this.#on(generation, this.client.mget<T>(request));
    return docs.flatMap((doc) => {
      if (!('error' in doc))
        return doc.found ? [{ id: doc._id, version: doc._version ?? 0, source: doc._source as T }] : [];
      if (doc.error.type === 'index_not_found_exception') throw new IndexMissing(generation);
      throw new FoldexError('search_unavailable', `Elasticsearch cannot read ${doc._index} (${doc.error.type}).`);
    });
  }

  async #own(): Promise<OwnIndex[]> {
    const request = this.client.indices.getAlias({ index: `${this.prefix}-*`, expand_wildcards: ['open', 'closed'] });
    const indices = await request.catch((error) => Promise.reject(unavailable(error)));
    return Object.entries(indices).flatMap(([name, { aliases }]) => {
      const parsed = parseIndexName(this.prefix, name);
      if (!parsed) return [];
      const { generationId, alias } = parsed;
      return [{ name, generationId, published: Object.hasOwn(aliases, alias) ? alias : undefined }];
    });
  }

  #alias(generation: Generation, point: VariantKey): string {
    return documentsAlias(this.prefix, generation, point);
  }

  /** A pattern, since the names of 256 indices do not fit a request line. */
  #all(generation: Generation): string {
    return `${this.prefix}-*-${generation.id}`;
  }

  #on<T>(generation: Pick<Generation, 'id'>, request: Promise<T>): Promise<T> {
    return request.catch((error) => {
      throw typeOf(error) === 'index_not_found_exception' ? new IndexMissing(generation) : unavailable(error);
    });
  }
}

function requireAllShards(shards: estypes.ShardStatistics | undefined): void {
  if (!shards?.failed) return;
  throw new FoldexError('search_unavailable', 'Some shards of the index do not answer. Try again shortly.');
}

function refusal(action: string, error: Error): FoldexError {
  const reason = error.message.replace(/\s+/g, ' ').slice(0, 1000);
  return new FoldexError('invalid_settings', `Elasticsearch refuses to ${action}: ${reason}`);
}
