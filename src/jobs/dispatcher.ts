/** Tells workers of jobs. It may lose or repeat a message: the store says what is left to do, and who does it. */
export interface Dispatcher {
  dispatch(id: string): void;
  consume(run: (id: string) => Promise<void>): void;
  close(): Promise<void>;
}
