export const UNKNOWN_TYPE = 'application/octet-stream';

/** Whether a media type is one of `patterns`, which may end with `/*`. */
export function matchesType(mediaType: string, patterns: readonly string[]): boolean {
  return patterns.some(
    (pattern) =>
      pattern === mediaType ||
      pattern === '*/*' ||
      (pattern.endsWith('/*') && mediaType.startsWith(pattern.slice(0, -1))),
  );
}
