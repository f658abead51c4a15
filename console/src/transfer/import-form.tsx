import type { ReactNode } from 'react';
import { dimName } from '../data/points.ts';
import { useWorkspace } from '../data/workspace.ts';
import { Button } from '../ui/button.tsx';
import { Check, Field } from '../ui/field.tsx';
import { FolderPicker } from '../ui/folder-picker.tsx';
import { Select } from '../ui/select.tsx';
import { LAYOUTS } from './import-report.tsx';
import type { ImportOptions } from './import-run.ts';

const TEXT_OPTIONS = [
  ['id', 'Id column', ''],
  ['parent', 'Parent column', ''],
  ['title', 'Title column', ''],
  ['path', 'Path column', ''],
  ['parentPath', 'Parent path column', ''],
  ['separator', 'Path separator', '>'],
  ['levels', 'Level columns', 'Tier 1, Tier 2'],
  ['ignore', 'Columns to ignore', ''],
  ['idPrefix', 'Id prefix', 'shop:'],
  ['type', 'Node type', ''],
  ['sheet', 'Sheet', ''],
  ['header', 'Header line', '1, or 0 for none'],
  ['delimiter', 'Delimiter', 'tab, or none for a list'],
  ['children', 'Children keys', ''],
  ['encoding', 'Encoding', 'windows-1250'],
  ['decimal', 'Decimal sign', 'point, or comma'],
  ['dateOrder', 'Order in dates', 'dmy, or mdy'],
  ['preset', 'Preset', ''],
] as const;

const FLAGS = [
  ['order', 'Order siblings as the file does'],
  ['clearEmpty', 'Let empty cells clear values'],
  ['createParents', 'Create parents that have no row'],
  ['closeGaps', 'Close gaps between levels'],
] as const;

type Layout = NonNullable<ImportOptions['layout']>;

const LAYOUT_OPTIONS: [Layout | '', string][] = [
  ['', 'As the file shows'],
  ...Object.entries(LAYOUTS).map(([name, text]): [Layout, string] => [name as Layout, `Rows ${text}`]),
];

interface Props {
  options: ImportOptions;
  onType(options: ImportOptions): void;
  onCheck(options: ImportOptions): void;
}

/** A choice checks the file again at once; typed options do so on Enter. */
export function ImportForm({ options, onType, onCheck }: Props): ReactNode {
  const { schema, hasPoints } = useWorkspace();
  const choose = (changes: ImportOptions): void => onCheck({ ...options, ...changes });
  return (
    <form
      className="stack"
      onSubmit={(event) => {
        event.preventDefault();
        onCheck(options);
      }}
    >
      <Field label="Into">
        {(control) => (
          <FolderPicker
            {...control}
            value={options.under ?? ''}
            onChange={(under) => choose({ under })}
            placeholder="The top level"
          />
        )}
      </Field>
      {hasPoints && (
        <Field label="Titles are in" hint="For columns whose header names no language or market.">
          {(control) => (
            <Select
              {...control}
              value={options.dim ?? ''}
              options={schema.points.map(({ label, dim }) => [label, dimName(schema, dim)])}
              onChange={(dim) => choose({ dim })}
            />
          )}
        </Field>
      )}
      <div className="stack indented">
        <Check checked={!!options.update} onChange={(update) => choose({ update })}>
          Update: retitle, move and overwrite what exists
        </Check>
        <Check checked={!!options.prune} onChange={(prune) => choose({ prune })}>
          Prune: move what the file lacks to the trash
        </Check>
        <details>
          <summary>Columns and other options</summary>
          <div className="option-grid">
            {FLAGS.map(([name, label]) => (
              <Check key={name} checked={!!options[name]} onChange={(value) => choose({ [name]: value })}>
                {label}
              </Check>
            ))}
            <Field label="Layout">
              {(control) => (
                <Select
                  {...control}
                  value={options.layout ?? ''}
                  options={LAYOUT_OPTIONS}
                  onChange={(layout) => choose({ layout: layout || undefined })}
                />
              )}
            </Field>
            {TEXT_OPTIONS.map(([name, label, example]) => (
              <Field key={name} label={label}>
                {(control) => (
                  <input
                    {...control}
                    placeholder={example && `such as ${example}`}
                    value={options[name] ?? ''}
                    onChange={(event) => onType({ ...options, [name]: event.target.value })}
                  />
                )}
              </Field>
            ))}
          </div>
          <Button type="submit">Apply</Button>
        </details>
      </div>
    </form>
  );
}
