import type { Client, estypes } from '@elastic/elasticsearch';
import { FoldexError } from '../../../common/errors.ts';
import type { VariantKey } from '../../../dimensions/space.ts';
import type { Schema } from '../../../schema/schema.ts';
import type { StoredFields } from '../../document/document.ts';
import { mappingOf } from '../../document/mapping.ts';
import {
  ALIAS_KINDS,
  type AliasKind,
  type Checkpoint,
  type Failure,
  type Generation,
  type IndexedPoint,
  IndexMissing,
  type IndexOperation,
  type IndexOptions,
  type Indices,
  publicAlias,
  type StoredDocument,
} from '../indices.ts';
import { CHECKPOINT_ID, TOMBSTONE, writeBulk } from './bulk.ts';
import { failureOf, PATIENT, readFailureOf, reasonOf, statusOf, typeOf, unavailable } from './client.ts';
import { documentsAlias, indexName, parseIndexName } from './index-names.ts';
import { activateIndices, createIndex } from './index-settings.ts';
import { Shards } from './shards.ts';

/** It is stored beside `_source`, so a document that was written again from its `_source` alone shows as stale. */
const CHECKSUM = 'search.checksum';
const IDS_A_PAGE = 5000;

const IS_ITEM = { exists: { field: 'kind' } };
const ALIAS_FILTERS: Record<AliasKind, estypes.QueryDslQueryContainer> = {
  folders: { bool: { must_not: [{ term: TOMBSTONE }, IS_ITEM] } },
  items: IS_ITEM,
};

interface OwnIndex {
  readonly name: string;
  readonly generationId: string;
  /** The public aliases that point here. */
  readonly published: readonly string[];
}

export class ElasticsearchIndices implements Indices {
  readonly #shards: Shards;

  constructor(
    private readonly client: Client,
    private readonly prefix: string,
  ) {
    this.#shards = new Shards(client);
  }

  async create(generation: Generation, schema: Schema, { shards }: IndexOptions): Promise<void> {
    for (const point of generation.points) {
      const [index, alias] = [indexName(this.prefix, generation, point), this.#alias(generation, point.key)];
      await createIndex(this.client, { index, alias, shards, mapping: mappingOf(schema) }).catch((error) => {
        if (typeOf(error) === 'resource_already_exists_exception') return;
        throw statusOf(error) === 400 ? refusal(`create the index ${index}`, error) : unavailable(error);
      });
    }
  }

  async activate(generation: Generation, options: IndexOptions): Promise<void> {
    await this.#on(generation, activateIndices(this.client, this.#all(generation), options));
    await this.#on(generation, this.#shards.awaitReplicas(this.#all(generation)));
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
    const published = (await this.#own()).flatMap((index) => index.published.map((alias) => ({ ...index, alias })));
    const outdated = published.filter(({ generationId }) => generationId !== generation.id);
    const lacking = generation.points
      .flatMap((point) =>
        ALIAS_KINDS.map((kind) => ({
          index: indexName(this.prefix, generation, point),
          alias: this.aliasOf(point, kind),
          filter: ALIAS_FILTERS[kind],
          is_write_index: false,
        })),
      )
      .filter((wanted) => !published.some(({ name, alias }) => name === wanted.index && alias === wanted.alias));
    if (outdated.length + lacking.length === 0 || !(await isLive())) return;
    const actions = [
      ...outdated.map(({ name, alias }) => ({ remove: { index: name, alias, must_exist: true } })),
      ...lacking.map((add) => ({ add })),
    ];
    await this.client.indices.updateAliases({ actions }, PATIENT).catch((error) => {
      // Another process has moved the aliases meanwhile, or an index is gone; the next check sees to either.
      if (statusOf(error) === 404) return;
      throw statusOf(error) === 400 ? refusal('set the aliases', error) : unavailable(error);
    });
  }

  aliasOf(point: IndexedPoint, kind?: AliasKind): string {
    return publicAlias(this.prefix, point, kind);
  }

  write(
    generation: Generation,
    checkpoint: Checkpoint,
    operations: readonly IndexOperation[],
    refresh: boolean,
  ): Promise<Failure[]> {
    return this.#on(
      generation,
      writeBulk(this.client, { prefix: this.prefix, generation, checkpoint, refresh }, operations),
    );
  }

  async refresh(generation: Generation): Promise<void> {
    const request = this.client.indices.refresh({ index: this.#all(generation) }, PATIENT);
    requireAllShards((await this.#on(generation, request))._shards);
  }

  async checkpoint(generation: Generation): Promise<Checkpoint | null> {
    if (await this.#on(generation, this.#shards.isAnyLost(this.#all(generation)))) {
      throw new IndexMissing(generation, 'has lost a shard');
    }
    const docs = generation.points.map(({ key }) => ({ _index: this.#alias(generation, key), _id: CHECKPOINT_ID }));
    const [highest] = (await this.#get<{ stamp: string }>(generation, { docs })).sort((a, b) => b.version - a.version);
    return highest ? { seq: highest.version, checksum: highest.source.stamp } : null;
  }

  async get(generation: Generation, point: VariantKey, ids: readonly string[]): Promise<StoredDocument[]> {
    if (ids.length === 0) return [];
    const found = await this.#get<StoredFields | typeof TOMBSTONE>(generation, {
      index: this.#alias(generation, point),
      ids: [...ids],
      _source: true,
      stored_fields: CHECKSUM,
    });
    return found.map(({ id, version, source, fields }) => ({
      point,
      id,
      version,
      document: 'deleted' in source ? null : { ...source, search: { checksum: Number(fields?.[CHECKSUM]?.[0]) } },
    }));
  }

  /** Uses a scroll, since Elasticsearch and OpenSearch open a point in time differently. */
  async *ids(generation: Generation, point: VariantKey): AsyncIterable<string[]> {
    const scroll = '5m';
    const first = { index: this.#alias(generation, point), scroll, size: IDS_A_PAGE, sort: ['_doc'], _source: false };
    let page = await this.#on(generation, this.client.search(first, PATIENT));
    try {
      for (requireAllShards(page._shards); page.hits.hits.length > 0; requireAllShards(page._shards)) {
        yield page.hits.hits.map(({ _id }) => _id as string);
        page = await this.#on(
          generation,
          this.client.scroll({ scroll_id: page._scroll_id as string, scroll }, PATIENT),
        );
      }
    } finally {
      // A scroll that cannot be cleared expires.
      await this.client.clearScroll({ scroll_id: page._scroll_id }).catch(() => {});
    }
  }

  async count(generation: Generation, point: VariantKey, kind?: AliasKind): Promise<number> {
    const request = this.client.count({ index: this.#alias(generation, point), query: kind && ALIAS_FILTERS[kind] });
    const { count, _shards } = await this.#on(generation, request);
    requireAllShards(_shards);
    return count;
  }

  async #get<T>(
    generation: Generation,
    request: estypes.MgetRequest,
  ): Promise<{ id: string; version: number; source: T; fields?: Record<string, unknown[]> }[]> {
    const { docs } = await this.#on(generation, this.client.mget<T>(request));
    return docs.flatMap((doc) => {
      if (!('error' in doc))
        return doc.found
          ? [{ id: doc._id, version: doc._version ?? 0, source: doc._source as T, fields: doc.fields }]
          : [];
      throw readFailureOf(doc, generation);
    });
  }

  async #own(): Promise<OwnIndex[]> {
    const request = this.client.indices.getAlias({ index: `${this.prefix}-*`, expand_wildcards: ['open', 'closed'] });
    const indices = await request.catch((error) => Promise.reject(unavailable(error)));
    return Object.entries(indices).flatMap(([name, { aliases }]) => {
      const parsed = parseIndexName(this.prefix, name);
      if (!parsed) return [];
      const possible = ALIAS_KINDS.map((kind) => publicAlias(this.prefix, { name: parsed.point }, kind));
      return [
        {
          name,
          generationId: parsed.generationId,
          published: possible.filter((alias) => Object.hasOwn(aliases, alias)),
        },
      ];
    });
  }

  #alias(generation: Generation, point: VariantKey): string {
    return documentsAlias(this.prefix, generation, point);
  }

  /** A pattern for all of a generation's indices, since 256 names do not fit a request line. */
  #all(generation: Generation): string {
    return `${this.prefix}-*-${generation.id}`;
  }

  #on<T>(generation: Pick<Generation, 'id'>, request: Promise<T>): Promise<T> {
    return request.catch((error) => Promise.reject(failureOf(error, generation)));
  }
}

function requireAllShards(shards: estypes.ShardStatistics | undefined): void {
  if (!shards?.failed) return;
  throw new FoldexError('search_unavailable', 'Some shards of the index do not answer. Try again shortly.');
}

function refusal(action: string, error: Error): FoldexError {
  return new FoldexError('invalid_settings', `Elasticsearch refuses to ${action}: ${reasonOf(error)}`);
}
