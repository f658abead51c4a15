import { FoldexError } from '../../common/errors.ts';

/** Bounds the work under way. What does not fit is refused at once, because a queue would only grow. */
export class ConcurrencyLimit {
  used = 0;

  constructor(private readonly maximum: number) {}

  /** Holds a slot until the work ends, even if its client has disconnected. */
  async run<T>(work: () => Promise<T>): Promise<T> {
    if (this.used >= this.maximum) {
      throw new FoldexError('overloaded', 'The service is at its capacity. Try again shortly.');
    }
    this.used++;
    try {
      return await work();
    } finally {
      this.used--;
    }
  }
}
