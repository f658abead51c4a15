import { FoldexError } from '../common/errors.ts';
import { FORMAT_VERSION } from '../tree/db/store.ts';

/** What a back end offers to have its stored format upgraded. */
export interface Format {
  /** 0 for an empty store. */
  version(): Promise<number>;
  setVersion(version: number): Promise<void>;
  /** Runs `work` while no other process migrates. */
  exclusively(work: () => Promise<void>): Promise<void>;
}

/** Takes a store from one version to the next. A crash may interrupt it, so it must be safe to run again. */
export type Migration = () => Promise<void>;

/** `migrations[n]` leads to version n + 1. Of several processes that start together, one does each step. */
export async function migrate(format: Format, migrations: readonly Migration[]): Promise<void> {
  while (requireKnownFormat(await format.version(), migrations.length) < migrations.length) {
    await format.exclusively(async () => {
      const version = await format.version();
      const migration = migrations[version];
      if (!migration) return;
      await migration();
      await format.setVersion(version + 1);
    });
  }
}

export function requireKnownFormat(version: number, known = FORMAT_VERSION): number {
  if (version <= known) return version;
  throw new FoldexError(
    'store_unusable',
    `The store has format ${version}, and this Foldex knows formats up to ${known}. Upgrade Foldex.`,
  );
}
