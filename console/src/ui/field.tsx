import { type ReactNode, useId } from 'react';

/** The attributes that tie a control to its label and its error. */
export interface Control {
  id: string;
  'aria-invalid': boolean;
  'aria-describedby': string;
}

interface FieldProps {
  label: string;
  note?: string;
  hint?: ReactNode;
  error?: string;
  children(control: Control): ReactNode;
}

export function Field({ label, note, hint, error, children }: FieldProps): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <div className="field-name">
        <label htmlFor={id}>{label}</label>
        {note && <small>{note}</small>}
      </div>
      <div className="field-value">
        {children({ id, 'aria-invalid': !!error, 'aria-describedby': `${id}-about` })}
        <small id={`${id}-about`} className={error ? 'fault' : ''} role={error ? 'alert' : undefined}>
          {error ?? hint}
        </small>
      </div>
    </div>
  );
}

interface CheckProps {
  checked: boolean;
  onChange(checked: boolean): void;
  children: ReactNode;
}

export function Check({ checked, onChange, children }: CheckProps): ReactNode {
  return (
    <label className="check">
      <input type="checkbox" checked={checked} onChange={(event) => onChange(event.target.checked)} />
      {children}
    </label>
  );
}
