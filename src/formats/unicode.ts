const MARKS = { efbbbf: 'utf-8', fffe0000: 'utf-32le', '0000feff': 'utf-32be', fffe: 'utf-16le', feff: 'utf-16be' };

/** The encoding that a byte-order mark names. */
export function markedEncoding(head: Buffer): string | undefined {
  const start = head.toString('hex', 0, 4);
  return Object.entries(MARKS).find(([mark]) => start.startsWith(mark))?.[1];
}

/** Without a mark, UTF-16 shows in the zero halves of its ASCII characters, if only of its spaces. */
export function unmarkedUtf16(head: Buffer): string | undefined {
  const sample = head.subarray(0, 4096);
  const zeros = (side: number): number => sample.filter((byte, at) => byte === 0 && at % 2 === side).length;
  const [even, odd] = [zeros(0), zeros(1)];
  // A stray zero in a short file is not enough.
  const bytesPerZero = Math.max(even, odd) < 8 ? 10 : 20;
  if (Math.max(even, odd) * bytesPerZero < sample.length || sample.length < 4) return undefined;
  if (Math.min(even, odd) * 4 > Math.max(even, odd)) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}
