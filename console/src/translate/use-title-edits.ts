import { useRef, useState } from 'react';
import { hasCode, messageOf, noticeSignOut } from '../data/api.ts';
import { Collision } from '../data/guarded-write.ts';
import { quoted } from '../ui/format.ts';
import { type Line, type Pair, saveTitle } from './translation.ts';

export interface TitleEdit {
  text: string;
  /** The target's own title when typing began. */
  before: string | null;
  error?: string;
  isSaving?: boolean;
}

export interface TitleEdits {
  /** The edits by folder id. They live here, since a row that scrolls out of view is unmounted. */
  edits: ReadonlyMap<string, TitleEdit>;
  type(line: Line, text: string): void;
  save(line: Line): void;
  drop(line: Line): void;
}

export function useTitleEdits(pair: Pair, onSaved: (id: string, title: string) => void): TitleEdits {
  const [edits, setEdits] = useState<ReadonlyMap<string, TitleEdit>>(new Map());
  // Saves run in sequence, so that a parent's title exists before its child's.
  const queue = useRef(Promise.resolve());
  const update = (id: string, change: (edit?: TitleEdit) => TitleEdit | undefined): void =>
    setEdits((current) => {
      const [next, edit] = [new Map(current), change(current.get(id))];
      if (edit) next.set(id, edit);
      else next.delete(id);
      return next;
    });
  const drop = ({ id }: Line): void => update(id, () => undefined);

  const send = async (line: Line, { text, before }: TitleEdit): Promise<void> => {
    try {
      const { title } = await saveTitle(line, pair, before, text);
      onSaved(line.id, title);
      update(line.id, (edit) => (edit && edit.text !== text ? { text: edit.text, before: title } : undefined));
    } catch (error) {
      noticeSignOut(error);
      const theirs = error instanceof Collision ? (error.theirs.get('title') as string | null) : before;
      update(line.id, (edit) => ({ text: edit?.text ?? text, before: theirs, error: refusalOf(error, theirs) }));
    }
  };
  return {
    edits,
    drop,
    type: (line, text) => update(line.id, (edit) => ({ text, before: edit ? edit.before : line.own })),
    save(line) {
      const edit = edits.get(line.id);
      if (!edit || edit.isSaving) return;
      if (edit.text.trim() === '' || edit.text.trim() === line.own) return drop(line);
      update(line.id, () => ({ ...edit, error: undefined, isSaving: true }));
      queue.current = queue.current.then(() => send(line, edit));
    },
  };
}

function refusalOf(error: unknown, theirs: string | null): string {
  if (hasCode(error, 'parent_not_in_dimension')) return 'Translate the folder above first, then press Enter here.';
  return error instanceof Collision && theirs ? `${error.message} Theirs is ${quoted(theirs)}.` : messageOf(error);
}
