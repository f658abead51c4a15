import { Code } from 'lucide-react';
import { lazy, type ReactNode, Suspense, useState } from 'react';
import { Button } from '../ui/button.tsx';
import type { Control } from '../ui/field.tsx';
import { Loading } from '../ui/states.tsx';

const RichText = lazy(() => import('./rich-text.tsx'));

const RICH_TAGS = /^(p|br|hr|h[1-6]|b|strong|i|em|u|s|a|ul|ol|li|blockquote|code|pre)$/i;

export interface RichTextProps extends Control {
  label: string;
  value: string;
  isLocked: boolean;
  onChange(value: string): void;
}

/** Whether the rich text editor keeps all of this HTML. It would drop a table, an image or a class in silence. */
function fitsRichText(html: string): boolean {
  return [...html.matchAll(/<([a-z!][^\s/>]*)([^>]*)>/gi)].every(
    ([, tag = '', rest = '']) =>
      RICH_TAGS.test(tag) && /^(\s+(href|target|rel|start)=("[^"]*"|'[^']*'))*\s*\/?$/i.test(rest),
  );
}

/** Rich text, or the source on request and for HTML that rich text cannot hold. */
export function HtmlEditor(props: RichTextProps): ReactNode {
  const { label, value, isLocked, onChange, ...control } = props;
  const [wantsSource, setWantsSource] = useState(false);
  const fits = fitsRichText(value);
  if (fits && !wantsSource) {
    return (
      <Suspense fallback={<Loading />}>
        <RichText {...props} tools={<Button icon={Code} label="HTML source" onClick={() => setWantsSource(true)} />} />
      </Suspense>
    );
  }
  return (
    <>
      <textarea
        {...control}
        aria-label={label}
        className="code"
        spellCheck={false}
        readOnly={isLocked}
        value={value}
        onChange={({ target }) => {
          setWantsSource(true);
          onChange(target.value);
        }}
      />
      {fits ? (
        <Button look="quiet" onClick={() => setWantsSource(false)}>
          Back to rich text
        </Button>
      ) : (
        <small>Shown as HTML, since it has markup that rich text would drop.</small>
      )}
    </>
  );
}
