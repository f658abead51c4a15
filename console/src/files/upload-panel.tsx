import { Check as CheckIcon, FolderUp, Upload as UploadIcon, X } from 'lucide-react';
import type { ComponentProps } from 'react';
import { type ReactNode, useEffect, useState } from 'react';
import { report } from '../actions/perform.ts';
import type { Folder } from '../data/api.ts';
import { useWorkspace } from '../data/workspace.ts';
import { useStore } from '../state/store.ts';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Check } from '../ui/field.tsx';
import { number, quoted } from '../ui/format.ts';
import { chosenFiles } from './picked-files.ts';
import { type ClashChoice, cancelUpload, clash, isUnderWay, type Upload, uploadAll, uploads } from './uploads.ts';

const SHOWN = 30;
const DONE_SHOWN_MS = 6000;
const ENDINGS: Partial<Record<Upload['state'], string>> = {
  waiting: 'Waiting',
  skipped: 'Skipped',
  cancelled: 'Cancelled',
};

interface ChooserProps extends Omit<ComponentProps<'input'>, 'onChange'> {
  onChoose(files: FileList): unknown;
}

/** A button that is a file input. */
export function FileChooser({ onChoose, className = '', children, ...input }: ChooserProps): ReactNode {
  return (
    <label className={`button chooser ${className}`}>
      {children}
      <input
        {...input}
        className="unseen"
        type="file"
        onChange={({ target }) => {
          if (target.files?.length) onChoose(target.files);
          target.value = '';
        }}
      />
    </label>
  );
}

export function UploadButtons({ folder }: { folder: Folder }): ReactNode {
  const workspace = useWorkspace();
  const upload = (files: FileList | null): Promise<void> => report(uploadAll(workspace, folder, chosenFiles(files)));
  const chooseDirectory = (): void => {
    const input = Object.assign(document.createElement('input'), { type: 'file', webkitdirectory: true });
    input.onchange = () => upload(input.files);
    input.click();
  };
  return (
    <div className="cluster">
      <FileChooser className="primary" multiple onChoose={upload}>
        <UploadIcon /> Upload
      </FileChooser>
      <Button icon={FolderUp} look="quiet" label="Upload a directory" onClick={chooseDirectory} />
    </div>
  );
}

export function UploadPanel(): ReactNode {
  const all = useStore(uploads);
  const question = useStore(clash);
  const isAllDone = all.length > 0 && all.every(({ state }) => state === 'done');
  useEffect(() => {
    const timer = isAllDone ? setTimeout(() => uploads.set([]), DONE_SHOWN_MS) : undefined;
    return () => clearTimeout(timer);
  }, [isAllDone]);
  if (all.length === 0) return null;
  const [open, failed] = [all.filter(isUnderWay), all.filter(({ state }) => state === 'failed')];
  const done = all.filter(({ state }) => state === 'done').length;
  const rowOf = (upload: Upload): ReactNode => (
    <li key={upload.id}>
      <div className="grow">
        <bdi>{upload.name}</bdi>
        {upload.state === 'sending' && <progress aria-label={upload.name} max={upload.size || 1} value={upload.sent} />}
        {upload.error && <small className="below fault">{upload.error}</small>}
      </div>
      <small>{ENDINGS[upload.state]}</small>
      {upload.state === 'done' && <CheckIcon aria-label="Done" />}
      {isUnderWay(upload) && <Button icon={X} label={`Cancel ${upload.name}`} onClick={() => cancelUpload(upload)} />}
    </li>
  );
  return (
    <section className="uploads" aria-label="Uploads">
      <header className="cluster">
        <b className="grow" role="status">
          {open.length > 0 ? 'Uploading: ' : 'Uploaded '}
          {number(done)} of {number(all.length)}
          {failed.length > 0 && `, ${number(failed.length)} failed`}
        </b>
        {open.length > 0 ? (
          <Button onClick={() => open.forEach(cancelUpload)}>Cancel all</Button>
        ) : (
          <Button icon={X} label="Close the uploads" onClick={() => uploads.set([])} />
        )}
      </header>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the list scrolls, also by keyboard */}
      <ul className="lines" tabIndex={0}>
        {[...new Set([...failed, ...open, ...all])].slice(0, Math.max(SHOWN, failed.length)).map(rowOf)}
      </ul>
      {question && <ClashDialog key={question.name} {...question} hasOthers={open.length > 1} />}
    </section>
  );
}

function ClashDialog({
  name,
  answer,
  hasOthers,
}: {
  name: string;
  hasOthers: boolean;
  answer(choice: ClashChoice, isForAll: boolean): void;
}): ReactNode {
  const [isForAll, setForAll] = useState(false);
  const actions = (
    <>
      <Button onClick={() => answer('skip', isForAll)}>Skip</Button>
      <Button onClick={() => answer('rename', isForAll)}>Keep both</Button>
      <Button look="primary" onClick={() => answer('replace', isForAll)}>
        Replace
      </Button>
    </>
  );
  return (
    <Dialog title={`${quoted(name)} is there already`} actions={actions} onClose={() => answer('skip', false)}>
      <p>Replacing keeps the present file as an earlier revision.</p>
      {hasOthers && (
        <Check checked={isForAll} onChange={setForAll}>
          Do the same for the others
        </Check>
      )}
    </Dialog>
  );
}
