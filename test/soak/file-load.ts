import { createHash, randomUUID } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import type { Random } from './load.ts';

const TIMEOUT_MS = 90_000;
/** Few different contents, so that uploads keep meeting the collection of the same bytes. */
const CONTENTS = 60;

const sha256 = (bytes: Uint8Array) => createHash('sha256').update(bytes).digest('hex');

/** Uploads, replaces and purges files through a process that may be killed at any time. */
export class FileLoad {
  readonly counts = { uploads: 0, replacements: 0, purgedFiles: 0, uploadsRepeated: 0 };
  readonly surprises: string[] = [];
  /** The hash that each live file was last acknowledged with. */
  readonly #hashes = new Map<string, string>();
  readonly #busy = new Set<string>();

  constructor(
    private readonly url: () => string,
    private readonly folderId: string,
  ) {}

  async step(random: Random) {
    const idle = [...this.#hashes.keys()].filter((id) => !this.#busy.has(id));
    const [id, choice, number] = [idle[random(idle.length || 1)], random(10), random(CONTENTS)];
    const bytes = Buffer.alloc(1000 + 40_000 * number, `text ${number} `);
    if (!id || (choice < 4 && idle.length < 12)) {
      const made = await this.#send('POST', `/folders/${this.folderId}/files?title=${randomUUID()}.txt`, bytes);
      if (made) this.#hashes.set(JSON.parse(made).id, sha256(bytes));
      this.counts.uploads++;
      return;
    }
    this.#busy.add(id);
    if (choice < 7) {
      if (await this.#send('PUT', `/files/${id}`, bytes)) this.#hashes.set(id, sha256(bytes));
      this.counts.replacements++;
    } else {
      await this.#send('DELETE', `/folders/${id}`);
      await this.#send('DELETE', `/trash/${id}`);
      this.#hashes.delete(id);
      this.counts.purgedFiles++;
    }
    this.#busy.delete(id);
  }

  /** How the files at a service differ from the acknowledged writes. */
  async faults(url: string) {
    const { items } = await (await fetch(`${url}/v1/folders/${this.folderId}/children?kind=file&limit=1000`)).json();
    const faults =
      items.length === this.#hashes.size ? [] : [`${items.length} files, and ${this.#hashes.size} acknowledged`];
    for (const { id, file } of items) {
      const bytes = new Uint8Array(await (await fetch(`${url}/v1/files/${id}`)).arrayBuffer());
      if (sha256(bytes) !== this.#hashes.get(id)) faults.push(`The file ${id} does not have its acknowledged bytes.`);
      if (file.status !== 'ready') faults.push(`The file ${id} is ${file.status}: ${file.problem}`);
    }
    return [...this.surprises, ...faults];
  }

  /** Repeats the request under one key until it has a definite answer. */
  async #send(method: string, path: string, body?: Buffer) {
    const init = { method, body, headers: { 'idempotency-key': randomUUID() } };
    for (const startedAt = Date.now(); Date.now() - startedAt < TIMEOUT_MS; await setTimeout(200)) {
      const answer = await fetch(`${this.url()}/v1${path}`, init)
        .then(async (response) => ({ status: response.status, text: await response.text() }))
        .catch(() => undefined);
      if (answer && answer.status < 300) return answer.text;
      if (answer && answer.status !== 503) return void this.surprises.push(`${method} ${path}: ${answer.text}`);
      this.counts.uploadsRepeated++;
    }
    throw new Error(`${method} ${path} got no definite answer in ${TIMEOUT_MS / 1000} s.`);
  }
}
