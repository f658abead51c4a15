/** Regroups a stream into buffers of `sizeOf(index)` bytes. Only the last is shorter, and none is empty. */
export async function* inParts(
  content: AsyncIterable<Uint8Array>,
  sizeOf: (index: number) => number,
): AsyncGenerator<Buffer> {
  let pieces: Uint8Array[] = [];
  let [index, missing] = [0, sizeOf(0)];
  for await (let chunk of content) {
    while (chunk.length >= missing) {
      pieces.push(chunk.subarray(0, missing));
      chunk = chunk.subarray(missing);
      const part = Buffer.concat(pieces);
      [pieces, missing] = [[], sizeOf(++index)];
      yield part;
    }
    if (chunk.length > 0) pieces.push(chunk);
    missing -= chunk.length;
  }
  if (pieces.length > 0) yield Buffer.concat(pieces);
}

/** Sends parts, `limit` at a time. It settles only when none is under way, so that cleaning up after it misses none. */
export async function sendParts<T>(
  parts: AsyncIterable<T> | Iterable<T>,
  limit: number,
  send: (part: T, index: number) => Promise<void>,
): Promise<void> {
  const running = new Set<Promise<unknown>>();
  const failures: unknown[] = [];
  let index = 0;
  try {
    for await (const part of parts) {
      const sending: Promise<unknown> = send(part, index++)
        .catch((error) => failures.push(error))
        .finally(() => running.delete(sending));
      running.add(sending);
      if (running.size >= limit) await Promise.race(running);
      if (failures.length > 0) break;
    }
  } finally {
    await Promise.all(running);
  }
  if (failures.length > 0) throw failures[0];
}
