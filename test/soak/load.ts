import { randomUUID } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';

/** Numbers from 0 up to `limit`. */
export type Random = (limit: number) => number;

export function seeded(seed: number): Random {
  let state = (seed * 2_654_435_761) % 2_147_483_647 || 1;
  return (limit) => {
    state = (state * 48_271) % 2_147_483_647;
    return state % limit;
  };
}

interface Expected {
  parentId: string | null;
  title: string;
  isTrashed: boolean;
}

const TIMEOUT_MS = 90_000;

/** Random writes and searches over HTTP, with a record of every write that was acknowledged. */
export class Load {
  readonly counts = {
    acknowledged: 0,
    refused: 0,
    repeated: 0,
    searches: 0,
    searchesUnavailable: 0,
    heavyFolders: 0,
    largeBatches: 0,
  };
  /** Answers that the API must never give. */
  readonly surprises: string[] = [];
  longestWaitMs = 0;
  readonly #acknowledged: { seq: number; id: string; change: Partial<Expected> }[] = [];
  readonly #ids: string[] = [];
  readonly #trashed: string[] = [];
  #titles = 0;

  constructor(private readonly urls: string[]) {}

  /** Early folders are the likelier parents, which makes some subtrees large. */
  async create(random: Random, properties?: object) {
    const parent = this.#ids.length < 5 ? null : this.#pick(random);
    const title = this.#title();
    const id = await this.#write(
      random,
      'POST',
      '/folders',
      { parent, title, properties },
      { parentId: parent, title, isTrashed: false },
    );
    if (id) this.#ids.push(id);
    return id;
  }

  /** A folder with 240 KB of text. Later writes move it, and put others below it. */
  async createHeavy(random: Random) {
    const text = Array.from({ length: 24_000 }, () => `word${10_000 + random(5000)}`).join(' ');
    if (await this.create(random, { text })) this.counts.heavyFolders++;
  }

  /** One batch of 1,000 creations below one folder. */
  async createMany(random: Random) {
    const parent = this.#pick(random);
    const operations = Array.from({ length: 1000 }, () => ({ op: 'create', parent, title: this.#title() }));
    const answer = await this.#send(random, 'POST', '/batch', { operations });
    if (!answer) return;
    const { results } = JSON.parse(answer.text);
    for (const [at, { title }] of operations.entries()) {
      const change = { parentId: parent, title, isTrashed: false };
      this.#acknowledged.push({ seq: answer.seq, id: results[at].id, change });
    }
    this.counts.largeBatches++;
  }

  async edit(random: Random) {
    const [id, other, title, choice] = [this.#pick(random), this.#pick(random), this.#title(), random(100)];
    if (choice < 25) await this.create(random);
    else if (choice < 40) await this.#editItems(random, id);
    else if (choice < 65) await this.#write(random, 'PATCH', `/folders/${id}`, { title }, { title });
    else if (choice < 88)
      await this.#write(random, 'POST', `/folders/${id}/move`, { parent: other }, { parentId: other });
    else if (choice < 92) {
      const isDone = await this.#write(
        random,
        'DELETE',
        `/folders/${id}?recursive=true`,
        undefined,
        { isTrashed: true },
        id,
      );
      if (isDone) this.#trashed.push(id);
    } else {
      const [trashed] = this.#trashed.splice(-1);
      const change = { isTrashed: false, parentId: null };
      if (trashed) await this.#write(random, 'POST', `/trash/${trashed}/restore`, { parent: null }, change, trashed);
    }
  }

  async search(random: Random) {
    const response = await fetch(
      `${this.urls[random(this.urls.length)]}/v1/search?q=folder+${random(1000)}&facet=tree&kind=folder&kind=record`,
    );
    const text = await response.text();
    this.counts.searches++;
    if (response.status === 503) this.counts.searchesUnavailable++;
    else if (!response.ok) this.surprises.push(`search: ${text}`);
  }

  /** `id parent title` of each live folder, from the acknowledged writes alone, in the order of the journal. */
  expectedFolders() {
    const folders = new Map<string, Expected>();
    for (const { id, change } of this.#acknowledged.toSorted((a, b) => a.seq - b.seq)) {
      folders.set(id, { ...folders.get(id), ...change } as Expected);
    }
    const isLive = (id: string | null): boolean =>
      id === null || (folders.get(id)?.isTrashed === false && isLive(folders.get(id)?.parentId ?? null));
    return [...folders].filter(([id]) => isLive(id)).map(([id, { parentId, title }]) => `${id} ${parentId} ${title}`);
  }

  /** Records, their links and content. Only `index verify` judges them, since the expected tree is of folders. */
  async #editItems(random: Random, folder: string) {
    const [ref, choice] = [`record-${random(300)}`, random(10)];
    const node = { parent: folder, title: `Item ${random(1000)}` };
    if (choice < 3) await this.#send(random, 'POST', '/folders', { ...node, type: 'Record', externalId: ref });
    else if (choice < 5) await this.#send(random, 'POST', '/folders', { ...node, type: 'Content' });
    else await this.#send(random, choice < 9 ? 'PUT' : 'DELETE', `/folders/${folder}/associations/${ref}`, undefined);
  }

  /** Resolves to the folder's id if the write was applied. */
  async #write(random: Random, method: string, path: string, body: unknown, change: Partial<Expected>, known?: string) {
    const answer = await this.#send(random, method, path, body);
    if (!answer) return undefined;
    const id: string = known ?? JSON.parse(answer.text).id;
    this.#acknowledged.push({ seq: answer.seq, id, change });
    return id;
  }

  /** Repeats the request under one key until it has a definite answer. Resolves to `undefined` if it was refused. */
  async #send(random: Random, method: string, path: string, body: unknown) {
    const headers = { 'content-type': 'application/json', 'idempotency-key': randomUUID() };
    let refusal = '';
    for (const startedAt = Date.now(); Date.now() - startedAt < TIMEOUT_MS; await setTimeout(200)) {
      const url = `${this.urls[random(this.urls.length)]}/v1${path}`;
      const response = await fetch(url, { method, headers, body: JSON.stringify(body) });
      const text = await response.text();
      if (response.status === 503) {
        this.counts.repeated++;
        refusal = text;
        continue;
      }
      this.longestWaitMs = Math.max(this.longestWaitMs, Date.now() - startedAt);
      if (!response.ok) {
        if ([404, 409].includes(response.status) || text.includes('limit_exceeded')) this.counts.refused++;
        else this.surprises.push(`${method} ${path}: ${text}`);
        return undefined;
      }
      this.counts.acknowledged++;
      return { text, seq: Number(response.headers.get('foldex-seq')) };
    }
    throw new Error(`${method} ${path} got no definite answer in ${TIMEOUT_MS / 1000} s: ${refusal}`);
  }

  #pick(random: Random) {
    return this.#ids[random(random(this.#ids.length) + 1)] ?? '';
  }

  #title() {
    return `Folder ${this.#titles++}`;
  }
}
