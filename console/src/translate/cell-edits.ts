import { type Edited, recordEdits } from '../actions/edits.ts';
import { hasCode, messageOf, noticeSignOut } from '../data/api.ts';
import { Collision } from '../data/guarded-write.ts';
import { storedValue } from '../form/fields.ts';
import { createStore } from '../state/store.ts';
import { warnWhile } from '../state/unsaved.ts';
import { tracked } from '../state/writes.ts';
import { counted, quoted } from '../ui/format.ts';
import { type Line, type Pair, saveText } from './translation.ts';

export interface CellEdit {
  text: string;
  /** The target's own text when typing began. */
  before: string | null;
  error?: string;
  isSaving?: boolean;
}

/** What is typed and not yet saved. It outlasts a row that scrolls away, and a change of folder or view. */
export const cellEdits = createStore<ReadonlyMap<string, CellEdit>>(new Map());
warnWhile(() => cellEdits.get().size > 0);

// Saves run in sequence, so that a parent's title exists before its child's.
let queue = Promise.resolve();

export function cellKey({ target, field }: Pair, { id }: Line): string {
  return `${target.label} ${field} ${id}`;
}

function update(key: string, change: (edit?: CellEdit) => CellEdit | undefined): void {
  const next = new Map(cellEdits.get());
  const edit = change(next.get(key));
  if (edit) next.set(key, edit);
  else next.delete(key);
  cellEdits.set(next);
}

export function typeInCell(pair: Pair, line: Line, text: string): void {
  update(cellKey(pair, line), (edit) => ({ text, before: edit ? edit.before : line.own }));
}

export function dropCell(pair: Pair, line: Line): void {
  update(cellKey(pair, line), () => undefined);
}

/** Saves what is typed in these lines, as one step for undo. */
export function saveCells(pair: Pair, lines: Line[], onSaved: (id: string, text: string) => void): void {
  const sent = lines.flatMap((line) => {
    const edit = cellEdits.get().get(cellKey(pair, line));
    if (!edit || edit.isSaving) return [];
    const isChanged = edit.text.trim() !== '' && edit.text.trim() !== line.own;
    update(cellKey(pair, line), () => (isChanged ? { ...edit, error: undefined, isSaving: true } : undefined));
    return isChanged ? [line] : [];
  });
  const send = async (): Promise<void> => {
    const edits: Edited[] = [];
    for (const line of sent) {
      const key = cellKey(pair, line);
      const { text, before } = cellEdits.get().get(key) ?? {};
      if (text === undefined || before === undefined) continue;
      try {
        const saved = String(storedValue(await saveText(line, pair, before, text), pair.field));
        const isNewTranslation = !line.isTranslated && before === null;
        const was = new Map(isNewTranslation ? [] : [[pair.field, before]]);
        edits.push({
          id: line.id,
          dim: pair.target.label,
          before: was,
          after: new Map([[pair.field, saved]]),
          isNewTranslation,
        });
        onSaved(line.id, saved);
        update(key, (edit) => (edit && edit.text !== text ? { text: edit.text, before: saved } : undefined));
      } catch (error) {
        noticeSignOut(error);
        const theirs = error instanceof Collision ? (error.theirs.get(pair.field) as string | null) : before;
        update(key, (edit) => ({ text: edit?.text ?? text, before: theirs, error: refusalOf(error, theirs) }));
      }
    }
    const name = sent.length === 1 ? quoted(sent[0]?.title ?? '') : counted(edits.length, 'folder');
    if (edits.length > 0) recordEdits(`Translate ${name}`, edits, sent.length > 1 ? `Translated ${name}.` : undefined);
  };
  if (sent.length > 0) queue = tracked(queue.then(send));
}

function refusalOf(error: unknown, theirs: string | null): string {
  if (hasCode(error, 'parent_not_in_dimension')) return 'Translate the folder above first, then press Enter here.';
  return error instanceof Collision && theirs ? `${error.message} Theirs is ${quoted(theirs)}.` : messageOf(error);
}
