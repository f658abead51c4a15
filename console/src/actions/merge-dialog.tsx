import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { api, type Folder, type MergeResult } from '../data/api.ts';
import { isJob, resultOf } from '../data/jobs.ts';
import { useWorkspace } from '../data/workspace.ts';
import { showInTree } from '../state/tree-state.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Field } from '../ui/field.tsx';
import { FolderPicker } from '../ui/folder-picker.tsx';
import { number, quoted } from '../ui/format.ts';
import { Failure, Loading, Notice } from '../ui/states.tsx';
import { Figures } from '../ui/table.tsx';
import { record } from '../undo/undo.tsx';
import { removeAndLeave } from './remove.ts';
import { whenDone } from './when-done.ts';

/** Shows what a merge would do, before it is confirmed. */
export function MergeDialog({ folder }: { folder: Folder }): ReactNode {
  const { dim } = useWorkspace();
  const [into, setInto] = useState('');
  const preview = useQuery({
    queryKey: ['merge', dim, folder.id, into],
    queryFn: async () => {
      const outcome = await api.mergeFolder({ folder: folder.id, into, dim, dryRun: true });
      return isJob(outcome) ? resultOf<MergeResult>(outcome) : outcome;
    },
    enabled: into !== '',
    gcTime: 0,
  });
  const name = quoted(folder.title);
  const merge = async (): Promise<void> => {
    const outcome = await removeAndLeave(
      [folder],
      () => api.mergeFolder({ folder: folder.id, into, dim }),
      () => showInTree(into),
    );
    whenDone(outcome, `Merging ${name}`, () => record({ name: `Merge ${name}` }, `Merged ${name}.`));
  };
  const { data } = preview;
  return (
    <Dialog
      title={`Merge ${name}`}
      submitLabel="Merge"
      isDangerous
      canSubmit={!!data && !preview.error}
      onSubmit={merge}
    >
      <Field label="Into">{(control) => <FolderPicker {...control} value={into} onChange={setInto} />}</Field>
      {preview.isLoading && <Loading />}
      <Failure error={preview.error} />
      {data && (
        <>
          <Figures
            figures={[
              ['Moved over', number(data.moved)],
              ['Folders merged', number(data.merged)],
              ['Links', number(data.associations)],
              ['Translations', number(data.variants)],
              ['References', number(data.references)],
            ]}
          />
          <Notice tone="warning">
            {!data.complete && 'The folder is large, so these figures count only a part of it. '}
            {name} goes to the trash, and its addresses lead to the other folder. A merge cannot be undone.
          </Notice>
        </>
      )}
    </Dialog>
  );
}
