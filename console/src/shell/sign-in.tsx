import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { api, cache } from '../data/api.ts';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Field } from '../ui/field.tsx';
import { Failure } from '../ui/states.tsx';

/** Clears what was cached under the previous rights. Unsaved edits stay, in case the session merely expired. */
async function signIn(token: string): Promise<void> {
  await api.signIn({ token });
  await cache.resetQueries();
}

export async function signOut(): Promise<void> {
  await api.signOut();
  location.assign(location.pathname);
}

function TokenField({ value, onChange }: { value: string; onChange(token: string): void }): ReactNode {
  const hint = (
    <>
      An administrator makes one with <code>foldex token create --role ROLE</code>.
    </>
  );
  return (
    <Field label="Token" hint={hint}>
      {(control) => (
        <input
          {...control}
          type="password"
          autoComplete="current-password"
          value={value}
          onChange={(event) => onChange(event.target.value)}
        />
      )}
    </Field>
  );
}

export function SignIn(): ReactNode {
  const [token, setToken] = useState('');
  const attempt = useMutation({ mutationFn: signIn });
  return (
    <main className="centered">
      <form
        className="sign-in"
        onSubmit={(event) => {
          event.preventDefault();
          attempt.mutate(token);
        }}
      >
        <img src="icon.svg" alt="" width={36} height={36} />
        <h1>Sign in to Foldex</h1>
        <TokenField value={token} onChange={setToken} />
        <Failure error={attempt.error} />
        <Button type="submit" look="primary" disabled={!token.trim()} aria-busy={attempt.isPending}>
          Sign in
        </Button>
      </form>
    </main>
  );
}

/** The sign-in form as a dialog, for a service that anonymous visitors may read. */
export function SignInDialog(): ReactNode {
  const [token, setToken] = useState('');
  return (
    <Dialog title="Sign in" submitLabel="Sign in" canSubmit={!!token.trim()} onSubmit={() => signIn(token)}>
      <TokenField value={token} onChange={setToken} />
    </Dialog>
  );
}
