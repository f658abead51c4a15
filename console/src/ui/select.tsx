import type { ComponentProps, ReactNode } from 'react';

interface Props<Value> extends Omit<ComponentProps<'select'>, 'value' | 'onChange'> {
  value: Value;
  options: readonly (readonly [value: Value, label: string])[];
  onChange(value: NoInfer<Value>): void;
}

export function Select<Value extends string>({ options, onChange, ...props }: Props<Value>): ReactNode {
  return (
    <select {...props} onChange={(event) => onChange(event.target.value as Value)}>
      {options.map(([value, label]) => (
        <option key={value} value={value}>
          {label}
        </option>
      ))}
    </select>
  );
}

interface SegmentsProps<Value> extends Pick<Props<Value>, 'value' | 'options' | 'onChange' | 'className'> {
  label: string;
}

/** A choice among a few, all of them in view. */
export function Segments<Value extends string>({
  label,
  value,
  options,
  onChange,
  className = '',
}: SegmentsProps<Value>): ReactNode {
  return (
    <fieldset className={`segments ${className}`} aria-label={label}>
      {options.map(([option, text]) => (
        <button key={option} type="button" aria-pressed={option === value} onClick={() => onChange(option)}>
          {text}
        </button>
      ))}
    </fieldset>
  );
}
