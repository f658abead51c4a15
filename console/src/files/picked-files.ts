/** A file to upload, or without `file` a directory. */
export interface Picked {
  /** The directories that lead to it, from the one that was picked. */
  directories: string[];
  file?: File;
}

export function chosenFiles(files: FileList | null): Picked[] {
  return [...(files ?? [])].map((file) => ({ file, directories: file.webkitRelativePath.split('/').slice(0, -1) }));
}

/** All that was dropped, with what is inside directories. Call it during the event: its data is gone afterwards. */
export async function droppedFiles({ items, files }: DataTransfer): Promise<Picked[]> {
  const entries = [...items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  if (entries.length === 0) return chosenFiles(files);
  return (await Promise.all(entries.map((entry) => walk(entry, [])))).flat();
}

async function walk(entry: FileSystemEntry, above: string[]): Promise<Picked[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return [{ file, directories: above }];
  }
  const directories = [...above, entry.name];
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const found: Picked[][] = [];
  // A reader gives its entries a hundred at a time.
  for (;;) {
    const inside = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (inside.length === 0) return found.length > 0 ? found.flat() : [{ directories }];
    found.push(...(await Promise.all(inside.map((child) => walk(child, directories)))));
  }
}
