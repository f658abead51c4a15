import { Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { editAll } from '../actions/edits.ts';
import { perform } from '../actions/perform.ts';
import { moveFolders } from '../actions/reorganise.ts';
import type { Change, Folder, Schema } from '../data/api.ts';
import { dimName, isSameDim, labelOf } from '../data/points.ts';
import { useFolder } from '../data/queries.ts';
import { useWorkspace } from '../data/workspace.ts';
import { changesOf, declaredFields, isEqual, storedValue } from '../form/fields.ts';
import { Button } from '../ui/button.tsx';
import { capitalized, plainText, quoted } from '../ui/format.ts';
import { Time } from '../ui/text.tsx';

type FieldChange = Change['fields'][number];

export const CHANGE_NAMES: Record<Change['kind'], string> = {
  created: 'Created',
  updated: 'Changed',
  moved: 'Moved',
  deleted: 'Deleted',
  restored: 'Restored',
  purged: 'Deleted for good',
  associated: 'Linked to',
  dissociated: 'Unlinked from',
  settings: 'Settings changed',
  reindexed: 'Indexed again',
};
const FIELD_NAMES: Record<string, string> = {
  externalId: 'External id',
  association: 'Item',
  'file.revision': 'Revision',
  live: 'Visible',
};
/** Fields whose values say nothing to an editor. */
const SUMMARIES: Record<string, string> = {
  position: 'Reordered',
  schedule: 'Visibility changed',
  'file.focus': 'Focus changed',
  'file.crops': 'Crops changed',
};
const REVERTIBLE = /^(title|aliases|slug|name|type|externalId|properties\..*)$/s;

interface Props {
  change: Change;
  /** The node as it is now. Without it, nothing can be reverted. */
  node?: Folder;
  subject?: ReactNode;
}

export function ChangeEntry({ change: { kind, actor, at, fields }, node, subject }: Props): ReactNode {
  const isTelling = ({ field, dim }: FieldChange): boolean => {
    if (field === 'parentId') return kind === 'moved';
    // A slug's change is left out when it merely follows a change of the title.
    if (field === 'slug')
      return !fields.some((other) => other.field === 'title' && labelOf(other.dim ?? {}) === labelOf(dim ?? {}));
    if (kind === 'created') return field === 'title' && !subject;
    return kind !== 'settings' && field !== 'slugFixed' && field !== 'file.hash';
  };
  return (
    <li>
      <div>
        <b>{subject ? CHANGE_NAMES[kind] : CHANGE_NAMES[kind].replace(/ (to|from)$/, '')}</b> {subject} by{' '}
        <bdi>{actor}</bdi> · <Time at={at} />
      </div>
      {fields.filter(isTelling).map((field) => (
        <div key={JSON.stringify(field)} className="difference">
          <Difference {...field} />
          {node && kind !== 'created' && <Revert node={node} change={field} />}
        </div>
      ))}
    </li>
  );
}

function Difference({ field, dim, from, to }: FieldChange): ReactNode {
  const { schema, hasPoints } = useWorkspace();
  if (SUMMARIES[field]) return <small>{SUMMARIES[field]}</small>;
  if (field === 'parentId') {
    return (
      <small>
        From <Parent id={from} /> to <Parent id={to} />
      </small>
    );
  }
  const name = fieldName(schema, field);
  const values = [from, to].filter((value) => value !== null).map((value) => quoted(plainText(value)));
  return (
    <small>
      <bdi>{name}</bdi>
      {dim && hasPoints && Object.keys(dim).length > 0 && ` in ${dimName(schema, dim)}`}: {values.join(' → ')}
      {to === null && ' removed'}
    </small>
  );
}

function fieldName(schema: Schema, field: string): string {
  const declared = declaredFields(schema).find((spec) => spec.field === field)?.label;
  return (
    declared ??
    FIELD_NAMES[field] ??
    (field.startsWith('properties.') ? field.slice('properties.'.length) : capitalized(field))
  );
}

/** Puts a field back to the value that it had before a change. */
function Revert({ node, change: { field, dim, from } }: { node: Folder; change: FieldChange }): ReactNode {
  const workspace = useWorkspace();
  if (field === 'parentId') {
    const parent = from as string | null;
    if (parent === node.parentId || !workspace.mayEverywhere('move', node)) return null;
    return (
      <Button icon={Undo2} label="Move back" onClick={() => perform(() => moveFolders(workspace, [node], parent))} />
    );
  }
  const value = field === 'aliases' ? (from ?? []) : from;
  const isCurrent = (!dim || isSameDim(dim, node.variant)) && isEqual(storedValue(node, field), value);
  const mayChange = workspace.may('edit', node) || (field === 'title' && workspace.may('retitle', node));
  if (!REVERTIBLE.test(field) || (field === 'title' && from === null) || isCurrent || !mayChange) return null;
  const revert = (): Promise<void> =>
    editAll([node.id], changesOf(new Map([[field, value]])), {
      dim: dim ? labelOf(dim) : workspace.dim,
      verb: 'Revert',
    });
  const label = `Revert ${fieldName(workspace.schema, field)} to ${from === null ? 'nothing' : quoted(plainText(from))}`;
  return <Button icon={Undo2} label={label} onClick={() => perform(revert)} />;
}

function Parent({ id }: { id: unknown }): ReactNode {
  const title = useFolder(typeof id === 'string' ? id : '').data?.title;
  if (id === null) return 'the top level';
  return title ? quoted(title) : 'another folder';
}

/** Leaves out the service's own housekeeping. */
export function isByEditor({ kind, fields }: Change): boolean {
  return kind !== 'reindexed' && !fields.some(({ field }) => field === 'file.status');
}
