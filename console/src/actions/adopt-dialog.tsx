import { type ReactNode, useState } from 'react';
import { api, cache, type Folder } from '../data/api.ts';
import { type Dim, dimName, labelOf, type Point } from '../data/points.ts';
import { useWorkspace } from '../data/workspace.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Check } from '../ui/field.tsx';
import { counted } from '../ui/format.ts';
import { toast } from '../ui/toasts.tsx';
import { whenDone } from './perform.ts';

interface Props {
  folders: Pick<Folder, 'id' | 'hasChildren'>[];
  from: Dim;
  to: Point;
}

export function AdoptDialog({ folders, from, to }: Props): ReactNode {
  const { schema } = useWorkspace();
  const [recursive, setRecursive] = useState(true);
  const [source, target] = [dimName(schema, from), dimName(schema, to.dim)];
  const adopt = async (): Promise<void> => {
    let [waiting, total] = [folders.length, 0];
    for (const { id } of folders) {
      const outcome = await api.adoptFolder({ folder: id, from: labelOf(from), dim: to.label, recursive });
      whenDone(outcome, `Adopting into ${target}`, async ({ adopted }: { adopted: number }) => {
        total += adopted;
        if (--waiting > 0) return;
        toast({ text: `Adopted ${counted(total, 'folder')} into ${target}.` });
        await cache.invalidateQueries({ queryKey: ['translation'] });
      });
    }
  };
  return (
    <Dialog title={`Adopt from ${source}`} submitLabel="Adopt" onSubmit={adopt}>
      <p>
        {target} gets its own copy of the titles and properties in {source}, and no longer follows changes there. What{' '}
        {target} already has stays as it is.
      </p>
      {folders.some(({ hasChildren }) => hasChildren) && (
        <Check checked={recursive} onChange={setRecursive}>
          Include all folders inside
        </Check>
      )}
    </Dialog>
  );
}
