/** What a node is. Its type gives it the kind, which never changes. Files and records are called items. */
export const NODE_KINDS = ['folder', 'file', 'record', 'content'] as const;

export type NodeKind = (typeof NODE_KINDS)[number];

/** What a list shows unless it is asked for more. */
export const FOLDERS_ONLY: readonly NodeKind[] = ['folder'];

export const CHILD_KINDS: Record<NodeKind, readonly NodeKind[]> = {
  folder: NODE_KINDS,
  file: [],
  record: ['content'],
  content: ['content'],
};

/** A kind as it is stored: left out for a folder. */
export type StoredKind = Exclude<NodeKind, 'folder'>;

export function kindOf(node: { readonly kind?: NodeKind }): NodeKind {
  return node.kind ?? 'folder';
}

export function isItem({ kind }: { readonly kind?: NodeKind }): boolean {
  return kind === 'file' || kind === 'record';
}

/** Records and content may have the title of a sibling. Folders and files may not. */
export function sharesTitles({ kind }: { readonly kind?: NodeKind }): boolean {
  return kind === 'record' || kind === 'content';
}
