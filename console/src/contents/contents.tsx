import { Columns3, Download, FolderOpen, FolderPlus, LayoutGrid, Rows3, SearchX } from 'lucide-react';
import type { DragEvent } from 'react';
import { lazy, type ReactNode, Suspense, useState } from 'react';
import { CreateDialog } from '../actions/create-dialog.tsx';
import { report } from '../actions/perform.ts';
import { api, type Folder } from '../data/api.ts';
import { useWorkspace } from '../data/workspace.ts';
import { droppedFiles } from '../files/picked-files.ts';
import { UploadButtons } from '../files/upload-panel.tsx';
import { uploadAll } from '../files/uploads.ts';
import { SelectionBar } from '../selection/selection-bar.tsx';
import { useSelection } from '../selection/use-selection.ts';
import { go } from '../state/place.ts';
import { createPreference, useStore } from '../state/store.ts';
import { useSettled } from '../state/use-settled.ts';
import { Button } from '../ui/button.tsx';
import { Dialog, openDialog } from '../ui/dialog.tsx';
import { Check } from '../ui/field.tsx';
import { counted } from '../ui/format.ts';
import { Select } from '../ui/select.tsx';
import { Empty, Failure, Loading } from '../ui/states.tsx';
import { chosenColumns, columnsOf } from './columns.ts';
import { ContentsGrid } from './contents-grid.tsx';
import { type ContentsQuery, useContents } from './use-contents.ts';

const ContentsTable = lazy(() => import('./contents-table.tsx'));

const layout = createPreference('layout', ['grid', 'table']);
const NONE: Folder[] = [];
const KINDS = [
  ['', 'Everything'],
  ['folder', 'Folders'],
  ['file', 'Files'],
  ['record', 'Records'],
] as const;
const SORTS = {
  '': 'Own order',
  title: 'Title',
  '-title': 'Title, from Z',
  '-updatedAt': 'Last changed',
  '-file.size': 'Largest',
};

/** What a folder holds, or with `null` the top level. Files can be dropped on it. */
export function Contents({ folder }: { folder: Folder | null }): ReactNode {
  const workspace = useWorkspace();
  const [typed, setTyped] = useState('');
  const [kind, setKind] = useState<ContentsQuery['kind']>('');
  const [sort, setSort] = useState('');
  const [isOver, setOver] = useState(false);
  const q = useSettled(typed.trim(), 120);
  const { items, total, error, retry, more } = useContents({ folder, q, kind, sort });
  const selection = useSelection(items ?? NONE, `${q} ${kind}`);
  const isTable = useStore(layout) === 'table';
  const isFolder = folder?.kind === 'folder';
  const mayCreate = (isFolder || !folder) && workspace.may('create', folder);
  const target = mayCreate ? folder : null;

  const onDrag = (event: DragEvent): void => {
    if (!target || !event.dataTransfer.types.includes('Files')) return;
    event.preventDefault();
    setOver(event.type === 'dragover');
    if (event.type === 'drop')
      void report(droppedFiles(event.dataTransfer).then((files) => uploadAll(workspace, target, files)));
  };
  const list = { nodes: items ?? NONE, homeId: folder?.id ?? null, total, selection, more };
  const sorts = Object.entries(sort in SORTS ? SORTS : { ...SORTS, [sort]: 'By column' });
  return (
    <section
      className="contents"
      aria-label="What it holds"
      data-over={isOver || undefined}
      onDragOver={onDrag}
      onDragLeave={onDrag}
      onDrop={onDrag}
    >
      <div className="cluster wrap">
        {target && <UploadButtons folder={target} />}
        {mayCreate && (
          <Button icon={FolderPlus} onClick={() => openDialog(<CreateDialog parent={folder} />)}>
            New folder
          </Button>
        )}
        {isFolder && (
          <a className="button quiet" href={api.url('getArchive', { folder: folder.id, dim: workspace.dim })} download>
            <Download /> Zip
          </a>
        )}
        <small className="grow contents-total" role="status">
          {items && counted(total, 'entry', 'entries')}
        </small>
        <div className="cluster">
          {isTable && (
            <Button icon={Columns3} label="Choose the columns" onClick={() => openDialog(<ColumnsDialog />)} />
          )}
          <Button icon={LayoutGrid} label="Grid" aria-pressed={!isTable} onClick={() => layout.set('grid')} />
          <Button icon={Rows3} label="Table" aria-pressed={isTable} onClick={() => layout.set('table')} />
        </div>
      </div>
      {isFolder && (
        <div className="cluster">
          <input
            aria-label="Filter"
            placeholder="Filter"
            dir="auto"
            value={typed}
            onChange={({ target: input }) => setTyped(input.value)}
          />
          <Select aria-label="Kind" value={kind} options={KINDS} onChange={setKind} />
          <Select aria-label="Order" value={sort} options={sorts} onChange={setSort} />
        </div>
      )}
      <Failure error={error} retry={retry} />
      {!items && !error && <Loading />}
      {items?.length === 0 && (
        <Empty
          icon={q || kind ? SearchX : FolderOpen}
          title={q || kind ? 'Nothing here matches' : 'Nothing here yet'}
          actions={!folder && mayCreate && <Button onClick={() => go({ view: 'transfer' })}>Import a file</Button>}
        >
          {q || kind ? 'The filter looks only at this level.' : target && 'Drop files or whole directories here.'}
        </Empty>
      )}
      {!!items?.length && (
        <Suspense fallback={<Loading />}>
          {isTable ? <ContentsTable {...list} sort={sort} onSort={setSort} /> : <ContentsGrid {...list} />}
        </Suspense>
      )}
      <SelectionBar nodes={selection.nodes} onClear={selection.clear} />
    </section>
  );
}

function ColumnsDialog(): ReactNode {
  const chosen = useStore(chosenColumns).split(' ');
  return (
    <Dialog title="Columns">
      <div className="option-grid">
        {columnsOf(useWorkspace().schema).map(({ id, label }) => {
          const others = chosen.filter((other) => other !== encodeURIComponent(id));
          return (
            <Check
              key={id}
              checked={others.length < chosen.length}
              onChange={(isOn) => chosenColumns.set([...others, ...(isOn ? [encodeURIComponent(id)] : [])].join(' '))}
            >
              {label}
            </Check>
          );
        })}
      </div>
    </Dialog>
  );
}
