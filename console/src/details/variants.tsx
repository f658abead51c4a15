import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { useState } from 'react';
import { whenDone } from '../actions/perform.ts';
import { api, type Folder, type Variant } from '../data/api.ts';
import { dimName, isSameDim, labelOf, localeOf } from '../data/points.ts';
import { useList } from '../data/queries.ts';
import { useWorkspace } from '../data/workspace.ts';
import { Button } from '../ui/button.tsx';
import { Dialog, openDialog } from '../ui/dialog.tsx';
import { Check } from '../ui/field.tsx';
import { quoted } from '../ui/format.ts';
import { Link } from '../ui/link.tsx';
import { Section } from '../ui/section.tsx';
import { Listed } from '../ui/states.tsx';
import { toast } from '../ui/toasts.tsx';

/** The points at which a folder has content of its own. `folder` is absent where it is not visible. */
export function Variants({ id, folder }: { id: string; folder?: Folder }): ReactNode {
  const workspace = useWorkspace();
  const { schema, dim } = workspace;
  const list = useList(['variants', dim, id], (cursor, signal) =>
    api.listVariants({ folder: id, dim, cursor }, { signal }),
  );
  if (!workspace.hasPoints) return null;

  const rowOf = (variant: Variant, _: number, all: Variant[]): ReactNode => {
    const point = schema.points.find((candidate) => isSameDim(candidate.dim, variant.dim));
    const name = dimName(schema, variant.dim);
    return (
      <li key={labelOf(variant.dim)}>
        <span className="variant-point">{point ? <Link to={{ dim: point.label }}>{name}</Link> : name}</span>
        <span className="grow">
          <bdi lang={localeOf(schema, variant.dim)}>{variant.title}</bdi>
        </span>
        {folder && point && all.length > 1 && workspace.may('delete', folder, point) && (
          <Button
            icon={X}
            label={`Remove the variant in ${name}`}
            onClick={() => openDialog(<RemoveDialog folder={folder} variant={variant} name={name} />)}
          />
        )}
      </li>
    );
  };
  return (
    <Section title="Variants">
      <Listed list={list} empty={<p className="muted">Your role may read none.</p>}>
        {(variants) => <ul className="lines">{variants.map(rowOf)}</ul>}
      </Listed>
    </Section>
  );
}

function RemoveDialog({ folder, variant, name }: { folder: Folder; variant: Variant; name: string }): ReactNode {
  const [recursive, setRecursive] = useState(false);
  const remove = async (): Promise<void> => {
    const outcome = await api.removeVariant({ folder: folder.id, dim: labelOf(variant.dim), recursive });
    whenDone(outcome, 'Removing variants', () => toast({ text: `Moved the variant in ${name} to the trash.` }));
  };
  return (
    <Dialog title={`Remove the variant in ${name}`} submitLabel="Remove" isDangerous onSubmit={remove}>
      <p>
        {quoted(variant.title)} goes to the trash. Where there is nothing to fall back to, the folder is then hidden.
      </p>
      <Check checked={recursive} onChange={setRecursive}>
        Include all folders inside
      </Check>
    </Dialog>
  );
}
