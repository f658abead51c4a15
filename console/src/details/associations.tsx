import { useMutation } from '@tanstack/react-query';
import { X } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { perform } from '../actions/perform.ts';
import { type Association, api, type Folder } from '../data/api.ts';
import { refresh } from '../data/live.ts';
import { dimName, labelOf } from '../data/points.ts';
import { useList } from '../data/queries.ts';
import { useWorkspace } from '../data/workspace.ts';
import { Button } from '../ui/button.tsx';
import { Check } from '../ui/field.tsx';
import { Link } from '../ui/link.tsx';
import { Section } from '../ui/section.tsx';
import { Failure, Listed } from '../ui/states.tsx';

export function Associations({ folder }: { folder: Folder }): ReactNode {
  const workspace = useWorkspace();
  const { schema, dim } = workspace;
  const list = useList(['associations', dim, folder.id], (cursor, signal) =>
    api.listAssociations({ folder: folder.id, dim, cursor, limit: 50 }, { signal }),
  );
  const [mayHere, mayEverywhere] = [workspace.may('associate', folder), workspace.mayEverywhere('associate', folder)];

  const rowOf = ({ ref, dim: only }: Association): ReactNode => (
    <li key={`${only && labelOf(only)} ${ref}`}>
      <span className="grow">
        <Link to={{ view: 'search', q: '', under: '', choices: [['association', ref]] }} title="Find its folders">
          <bdi>{ref}</bdi>
        </Link>
      </span>
      {only && <span className="tag">{dimName(schema, only)}</span>}
      {(only ? mayHere : mayEverywhere) && (
        <Button
          icon={X}
          label={`Remove ${ref}`}
          onClick={() => perform(() => api.dissociate({ folder: folder.id, ref, dim: only && dim }))}
        />
      )}
    </li>
  );
  return (
    <Section title="Associations">
      <Listed list={list} empty={<p className="muted">Nothing is filed here, such as an asset's id.</p>}>
        {(items) => <ul className="lines">{items.map(rowOf)}</ul>}
      </Listed>
      {mayHere && <AddAssociation id={folder.id} mayEverywhere={mayEverywhere} />}
    </Section>
  );
}

function AddAssociation({ id, mayEverywhere }: { id: string; mayEverywhere: boolean }): ReactNode {
  const { schema, point, dim, hasPoints } = useWorkspace();
  const [ref, setRef] = useState('');
  const [isOnlyHere, setOnlyHere] = useState(!mayEverywhere);
  const add = useMutation({
    mutationFn: (sent: string) => api.associate({ folder: id, ref: sent, dim: isOnlyHere ? dim : undefined }),
    onSuccess: (_, sent) => {
      setRef((typed) => (typed === sent ? '' : typed));
      return refresh();
    },
  });
  return (
    <form
      className="stack"
      onSubmit={(event) => {
        event.preventDefault();
        add.mutate(ref);
      }}
    >
      <div className="cluster">
        <input
          aria-label="New association"
          placeholder="Add a ref"
          dir="auto"
          value={ref}
          onChange={(event) => setRef(event.target.value)}
        />
        <Button type="submit" disabled={!ref.trim()}>
          Add
        </Button>
      </div>
      {ref && hasPoints && mayEverywhere && (
        <Check checked={isOnlyHere} onChange={setOnlyHere}>
          Only in {dimName(schema, point.dim)}
        </Check>
      )}
      <Failure error={add.error} />
    </form>
  );
}
