import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { api, type Folder, type Output } from '../data/api.ts';
import { useWorkspace } from '../data/workspace.ts';
import { Section } from '../ui/section.tsx';
import { Failure, Loading, Notice } from '../ui/states.tsx';
import { bytesUrl, type FileFacts, isDrawn, renditionUrl } from './urls.ts';

const SHOWN_CHARACTERS = 100_000;
const PLAIN = /^text\/|[/+](json|xml|yaml|javascript)$/;

/** A file as far as a browser can show it. HTML shows as its source, and an SVG as a rendition, so neither runs. */
export function Preview({ node, file }: { node: Folder; file: FileFacts }): ReactNode {
  const { dim } = useWorkspace();
  const [isUnplayable, setUnplayable] = useState(false);
  const { mediaType } = file;
  const src = bytesUrl(node, dim);
  const player = {
    src,
    controls: true,
    preload: 'metadata',
    'aria-label': node.title,
    onError: () => setUnplayable(true),
  };
  if (isUnplayable) return <Notice>This browser cannot play the file. Download it instead.</Notice>;
  if (mediaType.startsWith('video/')) return <video className="preview" {...player} />;
  if (mediaType.startsWith('audio/')) return <audio {...player} />;
  if (mediaType === 'application/pdf' && navigator.pdfViewerEnabled)
    return <iframe className="preview" title={node.title} src={src} />;
  const image = <img className="preview" alt={`Preview of ${node.title}`} src={renditionUrl(node, 'preview', dim)} />;
  if (isDrawn(node)) return image;
  return <TextPreview node={node} file={file} otherwise={image} />;
}

function TextPreview({ node, file, otherwise }: { node: Folder; file: FileFacts; otherwise: ReactNode }): ReactNode {
  const { dim } = useWorkspace();
  const { data, error, refetch } = useQuery({
    queryKey: ['text', file.hash],
    queryFn: async ({ signal }) => {
      const input = { folder: node.id, dim };
      // The extracted text has lost its layout, so it serves only where the bytes are no UTF-8 text.
      const source = PLAIN.test(file.mediaType) && (await beginningOf(await api.downloadFile(input, { signal })));
      return source && !source.includes('\ufffd') ? source : beginningOf(await api.getFileText(input, { signal }));
    },
  });
  if (data === undefined) return error ? <Failure error={error} retry={refetch} /> : <Loading />;
  if (data === '') return otherwise;
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: the text scrolls, also by keyboard
    <pre className="preview" tabIndex={0} dir="auto">
      {data}
    </pre>
  );
}

async function beginningOf({ body }: Response): Promise<string> {
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  let text = '';
  while (reader && text.length <= SHOWN_CHARACTERS) {
    const { done, value } = await reader.read();
    if (done) return text;
    text += value;
  }
  await reader?.cancel();
  return text && `${text.slice(0, SHOWN_CHARACTERS)}\n…`;
}

/** The presets from the settings that apply to a file. */
export function usePresets({ id }: Folder): Output<'listRenditions'>['items'] {
  const { dim } = useWorkspace();
  const { data } = useQuery({
    queryKey: ['renditions', dim, id],
    queryFn: ({ signal }) => api.listRenditions({ folder: id, dim }, { signal }),
  });
  return data?.items.filter(({ preset }) => preset !== 'thumbnail' && preset !== 'preview') ?? [];
}

export function Renditions({ node }: { node: Folder }): ReactNode {
  const { dim } = useWorkspace();
  const presets = usePresets(node);
  if (presets.length === 0 || !node.file?.mediaType.startsWith('image/')) return null;
  return (
    <Section title="Renditions">
      <ul className="renditions">
        {presets.map(({ preset }) => (
          <li key={preset}>
            <a href={renditionUrl(node, preset, dim)} target="_blank" rel="noreferrer">
              <img alt="" loading="lazy" src={renditionUrl(node, preset, dim)} />
              {preset}
            </a>
          </li>
        ))}
      </ul>
    </Section>
  );
}
