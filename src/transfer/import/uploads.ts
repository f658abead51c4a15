import { newId } from '../../common/ids.ts';
import type { Records } from '../../tree/db/store.ts';
import type { Job } from '../../tree/model/job.ts';
import type { Bytes } from '../streams.ts';
import { invalidFile, requireImportSize } from './diagnostics.ts';

const UPLOAD = 'upload';
const CHUNK = 'upload-chunk';
const CHUNK_BYTES = 1024 * 1024;
/** An upload that still has no job after this time was left by a process that died. */
const ABANDONED_MS = 24 * 3600_000;

interface Upload {
  startedAt: number;
  /** The number of chunks, set when the upload is complete. */
  chunks?: number;
  /** The import's result, kept in case the process dies after deleting the file and before finishing the job. */
  result?: unknown;
}

/** The files of import jobs. They are in the store, so that a worker on any machine can read them. */
export class Uploads {
  constructor(
    private readonly records: Records,
    private readonly stateOfJob: (id: string) => Promise<Job['state'] | undefined>,
  ) {}

  /** Resolves to the id that the upload's job is to have. */
  async store(content: Bytes): Promise<string> {
    const [id, startedAt] = [newId(), Date.now()];
    await this.records.update<Upload>(UPLOAD, id, () => ({ startedAt }));
    let [received, stored, chunks] = [0, 0, 0];
    const waiting: Uint8Array[] = [];
    const flush = async (): Promise<void> => {
      const bytes = Buffer.concat(waiting.splice(0));
      for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
        await this.records.update(CHUNK, chunkId(id, chunks++), () => bytes.toString('base64', at, at + CHUNK_BYTES));
      }
      stored += bytes.length;
    };
    try {
      for await (const bytes of content) {
        waiting.push(bytes);
        received += bytes.length;
        requireImportSize(received);
        if (received - stored >= CHUNK_BYTES / 2) await flush();
      }
      await flush();
      await this.records.update<Upload>(UPLOAD, id, () => ({ startedAt, chunks }));
      return id;
    } catch (error) {
      // If an outage makes this fail too, `tidy` deletes the chunks later.
      await this.drop(id).catch(() => {});
      throw error;
    }
  }

  async *read(id: string): AsyncGenerator<Buffer> {
    const { chunks = Infinity } = (await this.records.get<Upload>(UPLOAD, id)) ?? {};
    for (let number = 0; number < chunks; number++) {
      const chunk = await this.records.get<string>(CHUNK, chunkId(id, number));
      if (chunk === undefined) throw invalidFile('The upload is gone. Send the file again.');
      yield Buffer.from(chunk, 'base64');
    }
  }

  async resultOf<Result>(id: string): Promise<Result | undefined> {
    return (await this.records.get<Upload>(UPLOAD, id))?.result as Result | undefined;
  }

  async drop(id: string, result?: unknown): Promise<void> {
    if (result) await this.records.update<Upload>(UPLOAD, id, (upload) => upload && { ...upload, result });
    for (;;) {
      const chunks = await this.records.list(CHUNK, { after: `${id}/`, before: `${id}0`, limit: 4 });
      if (chunks.length === 0) break;
      for (const chunk of chunks) await this.records.update(CHUNK, chunk.id, () => undefined);
    }
    if (!result) await this.records.update(UPLOAD, id, () => undefined);
  }

  async tidy(): Promise<void> {
    for (const { id, value } of await this.records.list<Upload>(UPLOAD)) {
      const state = await this.stateOfJob(id);
      if (state ? state !== 'queued' && state !== 'running' : Date.now() - value.startedAt > ABANDONED_MS)
        await this.drop(id);
    }
  }
}

function chunkId(id: string, number: number): string {
  return `${id}/${String(number).padStart(6, '0')}`;
}
