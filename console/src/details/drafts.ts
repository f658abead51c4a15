import type { FieldSpec, Typed } from '../form/fields.ts';
import type { Edit } from '../form/save-edit.ts';
import { createStore } from '../state/store.ts';
import { warnWhile } from '../state/unsaved.ts';

export interface Draft extends Edit {
  typed: ReadonlyMap<string, Typed>;
  /** Properties that the folder does not have yet. */
  added: FieldSpec[];
}

/** Unsaved edits by point and folder. They are kept while the user looks at other folders. */
export const drafts = createStore<ReadonlyMap<string, Draft>>(new Map());

export function setDraft(key: string, draft: Draft | null): void {
  const next = new Map(drafts.get());
  if (draft && draft.typed.size + draft.added.length > 0) next.set(key, draft);
  else next.delete(key);
  drafts.set(next);
}

warnWhile(() => drafts.get().size > 0);
