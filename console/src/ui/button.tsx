import type { LucideIcon } from 'lucide-react';
import type { ComponentProps, ReactNode } from 'react';

interface Props extends ComponentProps<'button'> {
  icon?: LucideIcon;
  /** Names a button that shows only its icon. */
  label?: string;
  look?: 'primary' | 'danger' | 'quiet';
}

export function Button({ icon: Icon, label, look, className = '', children, ...props }: Props): ReactNode {
  const classes = `button ${look ?? (children ? '' : 'quiet')} ${children ? '' : 'square'} ${className}`;
  return (
    <button type="button" className={classes} aria-label={label} title={label} {...props}>
      {Icon && <Icon />}
      {children}
    </button>
  );
}
