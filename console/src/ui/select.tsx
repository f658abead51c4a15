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
