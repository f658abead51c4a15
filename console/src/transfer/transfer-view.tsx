import { Download } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { api, type Input } from '../data/api.ts';
import { dimName } from '../data/points.ts';
import { useWorkspace } from '../data/workspace.ts';
import { Check, Field } from '../ui/field.tsx';
import { FolderPicker } from '../ui/folder-picker.tsx';
import { Section } from '../ui/section.tsx';
import { Select } from '../ui/select.tsx';
import { Importer } from './importer.tsx';

type Format = NonNullable<Input<'exportTree'>['format']>;

const FORMATS: [Format, string][] = [
  ['csv', 'CSV, for spreadsheets'],
  ['xlsx', 'Excel workbook'],
  ['skos', 'SKOS, as Turtle'],
  ['jsonl', 'JSON Lines, a full backup'],
  ['json', 'Nested JSON'],
  ['neos', 'Neos.Folder'],
];

export function TransferView(): ReactNode {
  const mayImport = useWorkspace().maySomewhere('create');
  return (
    <div className="page narrow">
      <h1>{mayImport ? 'Import & export' : 'Export'}</h1>
      {mayImport && <Importer />}
      <Exporter />
    </div>
  );
}

function Exporter(): ReactNode {
  const { schema, point, dim, hasPoints } = useWorkspace();
  const [folder, setFolder] = useState('');
  const [format, setFormat] = useState<Format>('csv');
  const [isOnlyHere, setOnlyHere] = useState(false);
  const href = api.url('exportTree', { folder: folder || undefined, format, dim: isOnlyHere ? dim : undefined });
  return (
    <Section title="Export">
      <Field label="Folder">
        {(control) => <FolderPicker {...control} value={folder} onChange={setFolder} placeholder="The whole tree" />}
      </Field>
      <Field label="Format">
        {(control) => <Select {...control} value={format} options={FORMATS} onChange={setFormat} />}
      </Field>
      <div className="cluster wrap indented">
        <a className="button" href={href} download>
          <Download /> Download
        </a>
        {hasPoints && (
          <Check checked={isOnlyHere} onChange={setOnlyHere}>
            Only {dimName(schema, point.dim)}
          </Check>
        )}
      </div>
    </Section>
  );
}
