import { afterAll, describe, onTestFinished, TestRunner } from 'vitest';
import type { App } from '../../src/app.ts';
import type { SettingsInput } from '../../src/config/settings-file.ts';
import { type BackendName, Installation } from './installation.ts';
import { servers } from './servers.ts';

/** `en`, `de`, and `de_CH` falling back to `de`. */
export const LANGUAGES = {
  dimensions: { language: { default: 'en', values: { en: {}, de: {}, de_CH: { fallback: 'de' } } } },
} satisfies SettingsInput;

export interface Backend {
  name: BackendName;
  /** A new installation. It is dropped after the test, or after the suite when it was made in `beforeAll`. */
  install(settings?: SettingsInput): Installation;
  /** An app on a new installation. */
  open(settings?: SettingsInput): Promise<App>;
}

export function onBackend(name: BackendName, suite: (backend: Backend) => void) {
  describe.skipIf(name === 'servers' && !servers)(name, () => {
    const lasting: Installation[] = [];
    afterAll(async () => {
      for (const installation of lasting) await installation.drop();
    });
    const install = (settings?: SettingsInput) => {
      const installation = new Installation(name, settings);
      if (TestRunner.getCurrentTest()) onTestFinished(() => installation.drop(), 120_000);
      else lasting.push(installation);
      return installation;
    };
    suite({ name, install, open: (settings) => install(settings).open() });
  });
}

/** Declares a suite twice: embedded, and on the real servers. */
export function forEachBackend(suite: (backend: Backend) => void) {
  onBackend('embedded', suite);
  onBackend('servers', suite);
}
