import { type ChainedCommands, EditorContent, useEditor, useEditorState } from '@tiptap/react';
import StarterKit from '@tiptap/starter-kit';
import { Bold, Heading2, Italic, Link2, List, ListOrdered } from 'lucide-react';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { Button } from '../ui/button.tsx';
import type { RichTextProps } from './html-editor.tsx';

const EXTENSIONS = [
  StarterKit.configure({
    trailingNode: false,
    link: { openOnClick: false, HTMLAttributes: { target: null, rel: null } },
  }),
];

const FORMATS = [
  { name: 'bold', label: 'Bold', icon: Bold, toggle: (chain: ChainedCommands) => chain.toggleBold() },
  { name: 'italic', label: 'Italic', icon: Italic, toggle: (chain: ChainedCommands) => chain.toggleItalic() },
  {
    name: 'heading',
    label: 'Heading',
    icon: Heading2,
    toggle: (chain: ChainedCommands) => chain.toggleHeading({ level: 2 }),
  },
  {
    name: 'bulletList',
    label: 'Bulleted list',
    icon: List,
    toggle: (chain: ChainedCommands) => chain.toggleBulletList(),
  },
  {
    name: 'orderedList',
    label: 'Numbered list',
    icon: ListOrdered,
    toggle: (chain: ChainedCommands) => chain.toggleOrderedList(),
  },
];

/** The editor builds its own elements from the HTML, so nothing else in that HTML reaches the page. */
export default function RichText({
  value,
  isLocked,
  onChange,
  label,
  tools,
  ...control
}: RichTextProps & { tools: ReactNode }): ReactNode {
  const written = useRef(value);
  const [href, setHref] = useState<string | null>(null);
  const editor = useEditor({
    extensions: EXTENSIONS,
    content: value,
    editable: !isLocked,
    injectCSS: false,
    editorProps: {
      attributes: {
        ...control,
        'aria-invalid': String(control['aria-invalid']),
        role: 'textbox',
        'aria-multiline': 'true',
        'aria-label': label,
        dir: 'auto',
      },
    },
    onUpdate: ({ editor: changed }) => {
      written.current = changed.isEmpty ? '' : changed.getHTML();
      onChange(written.current);
    },
  });
  useEffect(() => {
    if (value !== written.current) editor.commands.setContent(value, { emitUpdate: false });
    written.current = value;
  }, [editor, value]);
  const active = useEditorState({
    editor,
    selector: () => [...FORMATS.map(({ name }) => name), 'link'].filter((name) => editor.isActive(name)),
  });
  const applyLink = (): void => {
    const chain = editor.chain().focus().extendMarkRange('link');
    (href ? chain.setLink({ href }) : chain.unsetLink()).run();
    setHref(null);
  };
  return (
    <div className="rich-text">
      {!isLocked && (
        <div className="rich-tools">
          {FORMATS.map(({ name, label: format, icon, toggle }) => (
            <Button
              key={name}
              icon={icon}
              label={format}
              aria-pressed={active.includes(name)}
              onClick={() => toggle(editor.chain().focus()).run()}
            />
          ))}
          <Button
            icon={Link2}
            label="Link"
            aria-pressed={active.includes('link')}
            onClick={() => setHref(editor.getAttributes('link').href ?? '')}
          />
          {tools}
        </div>
      )}
      {href !== null && (
        <div className="rich-tools">
          <input
            // biome-ignore lint/a11y/noAutofocus: the field appears on request
            autoFocus
            aria-label="Link address"
            placeholder="https://"
            value={href}
            onChange={({ target }) => setHref(target.value)}
            onKeyDown={(event) => {
              if (event.key !== 'Enter') return;
              event.preventDefault();
              applyLink();
            }}
          />
          <Button onClick={applyLink}>Apply</Button>
        </div>
      )}
      <EditorContent editor={editor} />
    </div>
  );
}
