import { type ReactNode, useState } from 'react';
import { api, type Change } from '../data/api.ts';
import { dimName, labelOf } from '../data/points.ts';
import { useFolder, useList } from '../data/queries.ts';
import { useWorkspace } from '../data/workspace.ts';
import { Button } from '../ui/button.tsx';
import { capitalized, quoted, textOf } from '../ui/format.ts';
import { Section } from '../ui/section.tsx';
import { Listed } from '../ui/states.tsx';
import { Time } from '../ui/text.tsx';

type FieldChange = Change['fields'][number];

const FIRST_SHOWN = 6;
const FIELD_NAMES: Record<string, string> = { externalId: 'External id', association: 'Ref' };

/** A folder's entries in the journal, newest first. */
export function History({ id }: { id: string }): ReactNode {
  const list = useList(['history', id], (cursor, signal) =>
    api.listChanges({ folder: id, cursor, limit: 1000 }, { signal }),
  );
  const [shown, setShown] = useState(FIRST_SHOWN);
  return (
    <Section title="History">
      <Listed list={list} empty={<p className="muted">The journal no longer holds changes to this folder.</p>}>
        {(changes) => (
          <>
            {list.more && <p className="muted">There are later changes. Load more to see them.</p>}
            <ol className="history">
              {changes
                .slice(-shown)
                .reverse()
                .map((change) => (
                  <Entry key={change.seq} change={change} />
                ))}
            </ol>
            {changes.length > shown && (
              <Button look="quiet" className="more" onClick={() => setShown(shown + 50)}>
                Show earlier
              </Button>
            )}
          </>
        )}
      </Listed>
    </Section>
  );
}

function Entry({ change: { kind, actor, at, fields } }: { change: Change }): ReactNode {
  const isTelling = ({ field, dim }: FieldChange): boolean => {
    if (field === 'parentId') return kind === 'moved';
    // A slug's change is left out when it merely follows a change of the title.
    if (field === 'slug')
      return !fields.some((other) => other.field === 'title' && labelOf(other.dim ?? {}) === labelOf(dim ?? {}));
    return field !== 'slugFixed' && (kind !== 'created' || field === 'title');
  };
  return (
    <li>
      <div>
        <b>{capitalized(kind)}</b> by <bdi>{actor}</bdi> · <Time at={at} />
      </div>
      {fields.filter(isTelling).map((field) => (
        <Difference key={JSON.stringify(field)} {...field} />
      ))}
    </li>
  );
}

function Difference({ field, dim, from, to }: FieldChange): ReactNode {
  const { schema, hasPoints } = useWorkspace();
  if (field === 'position') return <small>Reordered</small>;
  if (field === 'parentId') {
    return (
      <small>
        From <Parent id={from} /> to <Parent id={to} />
      </small>
    );
  }
  const name = field.startsWith('properties.')
    ? field.slice('properties.'.length)
    : (FIELD_NAMES[field] ?? capitalized(field));
  const values = [from, to].filter((value) => value !== null).map((value) => quoted(textOf(value)));
  return (
    <small>
      <bdi>{name}</bdi>
      {dim && hasPoints && ` in ${dimName(schema, dim)}`}: {values.join(' → ')}
      {to === null && ' removed'}
    </small>
  );
}

function Parent({ id }: { id: unknown }): ReactNode {
  const title = useFolder(typeof id === 'string' ? id : '').data?.title;
  if (id === null) return 'the top level';
  return title ? quoted(title) : 'another folder';
}
