import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { yieldToRequests } from '../../common/yield-to-requests.ts';

const CHUNK_BYTES = 64 * 1024;

/** A temporary file. It has no name once it is open, so not even a killed process leaves it behind. */
export class ScratchFile {
  size = 0;
  #descriptor: number | undefined;

  constructor() {
    const path = join(tmpdir(), `foldex-${randomUUID()}`);
    this.#descriptor = openSync(path, 'wx+', 0o600);
    unlinkSync(path);
  }

  append(bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length; ) {
      done += writeSync(this.#open(), bytes, done, bytes.length - done, this.size + done);
    }
    this.size += bytes.length;
  }

  /** Reads `length` bytes, or fewer at the end of the file. */
  read(start: number, length: number = CHUNK_BYTES): Buffer {
    const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(length, this.size - start)));
    for (let done = 0; done < bytes.length; ) {
      done += readSync(this.#open(), bytes, done, bytes.length - done, start + done);
    }
    return bytes;
  }

  /** Reads a range in chunks, and yields to other requests between them. */
  async *chunks(start = 0, end: number = this.size): AsyncGenerator<Buffer> {
    for (let at = start; at < end; at += CHUNK_BYTES) {
      await yieldToRequests();
      yield this.read(at, Math.min(CHUNK_BYTES, end - at));
    }
  }

  close(): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#descriptor = undefined;
  }

  #open(): number {
    if (this.#descriptor === undefined) throw new Error('The temporary file is closed.');
    return this.#descriptor;
  }
}

/** The temporary files of one piece of work. */
export class Scratch {
  readonly #files: ScratchFile[] = [];

  static async during<T>(work: (scratch: Scratch) => Promise<T>): Promise<T> {
    const scratch = new Scratch();
    try {
      return await work(scratch);
    } finally {
      for (const file of scratch.#files) file.close();
    }
  }

  file(): ScratchFile {
    const file = new ScratchFile();
    this.#files.push(file);
    return file;
  }
}
