import { requireWithin } from '../../common/limits.ts';

/** What one request may cost while it holds the write lock. */
export class Budget {
  #folders = 0;

  /** Only a batch has a limit on folders: a single operation does long work before the lock, or as a job. */
  constructor(
    private readonly bytesAtStart: number,
    readonly isBatch: boolean,
  ) {}

  /** Counts folders that were written or walked through. `bytes` is what the transaction has written in all. */
  spend(folders: number, bytes: number): void {
    this.#folders += folders;
    if (this.isBatch)
      requireWithin(
        'batchFolders',
        this.#folders,
        'The number of folders that the batch has written or walked through so far',
      );
    requireWithin('writeBytes', bytes - this.bytesAtStart, 'The size in bytes of what the request has written so far');
  }
}
