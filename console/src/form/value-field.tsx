import { Plus, X } from 'lucide-react';
import type { ChangeEvent, MouseEvent, ReactNode } from 'react';
import { flushSync } from 'react-dom';
import type { PropertySettings } from '../data/api.ts';
import { LISTED_KINDS } from '../data/kinds.ts';
import { Button } from '../ui/button.tsx';
import { type Control, Field } from '../ui/field.tsx';
import { FolderPicker } from '../ui/folder-picker.tsx';
import { capitalized } from '../ui/format.ts';
import { Select } from '../ui/select.tsx';
import type { FieldSpec, Typed } from './fields.ts';
import { HtmlEditor } from './html-editor.tsx';

interface Props {
  spec: FieldSpec;
  value: Typed;
  error?: string;
  /** Replaces the hint that the field's rule gives. */
  hint?: string;
  isLocked?: boolean;
  onChange(value: Typed): void;
}

/** A labelled editor that suits the field's type. */
export function ValueField({
  spec: { label, rule },
  value,
  error,
  hint,
  isLocked = false,
  onChange,
}: Props): ReactNode {
  const note = [rule.required && 'required', rule.shared && 'in all languages'].filter(Boolean).join(', ');
  const items = [value].flat();
  const add = ({ currentTarget: button }: MouseEvent): void => {
    flushSync(() => onChange([...items, '']));
    button.previousElementSibling?.querySelector<HTMLElement>('input, textarea, select')?.focus();
  };
  return (
    <Field label={label} note={note} hint={hint ?? hintFor(rule)} error={error && capitalized(error)}>
      {(control) =>
        rule.list ? (
          <>
            {items.map((item, index) => (
              // biome-ignore lint/suspicious/noArrayIndexKey: a list item has no identity but its index
              <div className="cluster list-item" key={index}>
                <Editor
                  {...control}
                  id={index === 0 ? control.id : `${control.id}-${index}`}
                  label={`${label} ${index + 1}`}
                  aria-label={`${label} ${index + 1}`}
                  rule={rule}
                  value={item}
                  isLocked={isLocked}
                  onChange={(text) => onChange(items.with(index, text))}
                />
                {!isLocked && (
                  <Button
                    icon={X}
                    label={`Remove ${label} ${index + 1}`}
                    onClick={() => onChange(items.toSpliced(index, 1))}
                  />
                )}
              </div>
            ))}
            {!isLocked && (
              <Button icon={Plus} look="quiet" aria-label={`Add to ${label}`} onClick={add}>
                Add
              </Button>
            )}
          </>
        ) : (
          <Editor
            {...control}
            label={label}
            rule={rule}
            value={items[0] ?? ''}
            isLocked={isLocked}
            onChange={onChange}
          />
        )
      }
    </Field>
  );
}

interface EditorProps extends Control {
  label: string;
  rule: PropertySettings;
  value: string;
  isLocked: boolean;
  onChange(value: string): void;
  'aria-label'?: string;
}

function Editor({ label, rule, value, isLocked, onChange, ...control }: EditorProps): ReactNode {
  const chooser = { ...control, value, onChange, disabled: isLocked };
  const text = {
    ...control,
    value,
    readOnly: isLocked,
    onChange: (event: ChangeEvent<HTMLInputElement | HTMLTextAreaElement>) => onChange(event.target.value),
  };
  if (rule.enum) {
    const values = new Set([...(rule.required && value ? [] : ['']), ...rule.enum.map(String), value]);
    return <Select {...chooser} options={[...values].map((option) => [option, option || 'Not set'])} />;
  }
  switch (rule.type) {
    case 'boolean':
      return (
        <Select
          {...chooser}
          options={[
            ['', 'Not set'],
            ['true', 'Yes'],
            ['false', 'No'],
          ]}
        />
      );
    case 'reference':
      return <FolderPicker {...chooser} kinds={LISTED_KINDS} />;
    case 'text':
      return <textarea {...text} dir="auto" rows={1} />;
    case 'html':
      return <HtmlEditor {...control} label={label} value={value} isLocked={isLocked} onChange={onChange} />;
    case 'json':
      return <textarea {...text} className="code" rows={3} spellCheck={false} />;
    case 'number':
      return <input {...text} className="short" inputMode="decimal" />;
    case 'date':
      // A value with a time of day gets a text input, since the date input would drop the time.
      return <input {...text} className="short" type={/^(\d{4,}-\d\d-\d\d)?$/.test(value) ? 'date' : 'text'} />;
    default:
      return <input {...text} dir="auto" autoComplete="off" />;
  }
}

function hintFor({ min, max, minLength, maxLength, range, pattern }: PropertySettings): string {
  const hints = [
    min !== undefined && `at least ${min}`,
    max !== undefined && `at most ${max}`,
    !!minLength && `at least ${minLength} characters`,
    maxLength !== undefined && `at most ${maxLength} characters`,
    range && `within ${range}`,
    pattern && `matches ${pattern}`,
  ];
  return capitalized(hints.filter(Boolean).join(', '));
}
