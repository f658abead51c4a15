import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useId, useRef, useState } from 'react';
import { type Folder, messageOf } from '../data/api.ts';
import { Collision } from '../data/guarded-write.ts';
import { useWorkspace } from '../data/workspace.ts';
import { type Edit, saveEdit } from '../form/save-edit.ts';
import { retitling, wantsFocus } from '../state/tree-state.ts';
import { useUnsaved } from '../state/unsaved.ts';
import { quoted } from '../ui/format.ts';

function selectAll(input: HTMLInputElement | null): void {
  input?.focus({ preventScroll: true });
  input?.select();
}

/** The inline title editor. Enter or blur saves, and Escape cancels. After an error it keeps the typed text. */
export function RetitleInput({ folder }: { folder: Folder }): ReactNode {
  const workspace = useWorkspace();
  const [title, setTitle] = useState(folder.title);
  const [start, setStart] = useState({ version: folder.version, title: folder.title });
  useUnsaved(title !== start.title);
  const isOver = useRef(false);
  const id = useId();
  const end = (keepsFocus: boolean): void => {
    isOver.current = true;
    if (retitling.get() === folder.id) retitling.set(null);
    if (keepsFocus) wantsFocus.set(true);
  };
  const save = useMutation({
    mutationFn: (edit: Edit) => saveEdit(workspace, folder, edit, { title }),
    onSuccess: () => end(document.activeElement?.id === id),
    onError: (error) => error instanceof Collision && setStart({ ...start, title: String(error.theirs.get('title')) }),
  });
  const submit = (keepsFocus: boolean): void => {
    if (isOver.current || save.isPending) return;
    if (title.trim() === start.title) end(keepsFocus);
    else save.mutate({ version: start.version, before: new Map([['title', start.title]]) });
  };
  return (
    <span className="retitle">
      <input
        id={id}
        ref={selectAll}
        aria-label="Title"
        aria-invalid={save.isError}
        dir="auto"
        value={title}
        onChange={(event) => setTitle(event.target.value)}
        onBlur={() => !save.isError && document.hasFocus() && submit(false)}
        onKeyDown={(event) => {
          if (event.nativeEvent.isComposing) return;
          if (event.key === 'Enter') submit(true);
          if (event.key === 'Escape') end(true);
        }}
      />
      {save.error && (
        <small role="alert">
          {messageOf(save.error)} {save.error instanceof Collision && `Theirs is ${quoted(start.title)}.`}
        </small>
      )}
    </span>
  );
}
