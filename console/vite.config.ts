import { defineConfig } from 'vite';

export default defineConfig({
  // Relative links, so that the console works below any path of a proxy.
  base: './',
  build: {
    outDir: '../dist/console',
    emptyOutDir: true,
    // The first versions with light-dark() and popovers.
    target: ['chrome123', 'firefox125', 'safari17.5'],
    license: { fileName: 'licenses.md' },
    rolldownOptions: { checks: { moduleLevelDirective: false } },
  },
  server: { proxy: { '/v1': { target: 'http://127.0.0.1:3000' } } },
});
