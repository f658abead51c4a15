/** A file that cannot be read. Its message is the file's `problem`. */
export class Unreadable extends Error {}

export class Encrypted extends Unreadable {
  constructor() {
    super('The file needs a password.');
  }
}

/** An error's first line, without the path of the local copy. */
export function reasonOf(error: unknown, path?: string): string {
  const [line = ''] = String((error as Error)?.message ?? error).split('\n');
  return (path ? line.replaceAll(path, 'the file') : line).slice(0, 200).toWellFormed();
}

/** A sentence for users. */
export function problemOf(error: unknown, path: string): string {
  if (error instanceof Unreadable) return error.message;
  return `The file is damaged, or of a kind that cannot be read (${reasonOf(error, path)}).`;
}

export function requirePixels({ width, height }: { width: number; height: number }, maxPixels: number): void {
  if (width * height <= maxPixels) return;
  throw new Unreadable(`The image has ${width} × ${height} pixels, more than media.maxPixels (${maxPixels}).`);
}
