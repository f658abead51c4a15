import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { expect, it } from 'vitest';
import { createProgram } from '../../src/cli/program.ts';
import { progressLine } from '../../src/cli/progress-bar.ts';
import { forEachBackend, onBackend } from '../support/backends.ts';
import { runCli, startCli } from '../support/processes.ts';

it('has an example in the help of every command', () => {
  const all = (command: Command): Command[] => command.commands.flatMap((child) => [child, ...all(child)]);
  const lacking = all(createProgram()).filter((command) => {
    let help = '';
    command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
    return !/Examples?:\n +.*foldex /.test(help);
  });
  expect(lacking.map((command) => command.name())).toEqual([]);
});

it('shows progress with its rate and the time left', () => {
  expect(progressLine('Copying', { done: 1500, total: 6000, rate: 500 })).toBe(
    `Copying  ${'█'.repeat(6)}${'░'.repeat(18)} 1,500/6,000  500/s  9 s left`,
  );
});

forEachBackend((backend) => {
  it('edits a tree, and returns once search shows it', async () => {
    const installation = backend.install();
    const foldex = async (...args: string[]) => {
      const { status, stdout, stderr } = await runCli(installation, args);
      expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
      return stdout;
    };
    await foldex('init', '--languages', 'en,de,de_CH');
    await foldex('add', '/Fruit/Apples/Red', '--parents', '--properties', '{"n":1}');
    await foldex('copy', '/Fruit/Apples', '/fruit', '--title', 'AC/DC \u001b[31m');
    await foldex('adopt', '/fruit', '--recursive', '--dim', 'language=de');
    await foldex('title', '/fruit/apples', 'Äpfel', '--dim', 'language:de');
    const app = await installation.open({ FOLDEX_CONFIG: join(installation.dir, 'foldex.config.json') });
    expect((await app.indexer.status()).lag).toBe(0);
    expect(await foldex('list', '--dim', 'language:de_CH')).toBe(
      [
        'Fruit  (fruit)',
        '├── Äpfel  (apples)',
        '│   └── Red  (red)',
        '└── AC/DC \\u001b[31m  (ac-dc-31m)',
        '    └── Red  (red)',
        '',
      ].join('\n'),
    );
    const { trashId } = JSON.parse(await foldex('remove', '/fruit/apples', '--recursive', '--json'));
    expect(await foldex('trash', 'restore', trashId, '--parent', '/')).toMatch(/^\/Apples /);
    expect(JSON.parse(await foldex('search', 'apples red', '--json')).items).toMatchObject([
      { path: '/apples/red', properties: { n: 1 } },
    ]);
    expect(await foldex('check')).toContain('5 folders checked: the tree is sound.');
  });
});

onBackend('embedded', (backend) => {
  it.each([
    [['add', '/a/b'], {}, 1, 'With --parents'],
    [['list', '/gone'], {}, 1, 'no folder "/gone"'],
    [['roots', '--dim', 'language:de'], {}, 1, 'foldex init --languages'],
    [['roots'], { MONGO_URL: 'mongodb://127.0.0.1:1/x' }, 1, 'without ELASTICSEARCH_URL'],
    [['roots'], { FOLDEX_CONFIG: 'absent.json' }, 1, 'absent.json cannot be read'],
    [['move', '/a'], {}, 2, "missing required argument 'target'"],
    [['trash', 'purge'], {}, 2, '--all'],
  ])('refuses %j with %j in a line', async (args, env, status, message) => {
    const installation = backend.install();
    await installation.open();
    const result = await runCli(installation, args, { env });
    expect(result).toMatchObject({ status, stdout: '', stderr: expect.stringContaining(message) });
    expect(result.stderr).not.toMatch(/^\s+at /m);
  });

  it('adds a language to a YAML file, and refuses to drop one that is in use unless forced', async () => {
    const installation = backend.install();
    const file = join(installation.dir, 'foldex.config.yaml');
    const english = '# ours\ndimensions:\n  language:\n    default: en\n    values:\n      en: {}\n';
    writeFileSync(file, english);
    await runCli(installation, ['init', '--languages', 'de']);
    expect(readFileSync(file, 'utf8')).toBe(`${english}      de: {}\n`);
    await runCli(installation, ['add', '/Eins', '--dim', 'language:de']);
    writeFileSync(file, english);
    expect(await runCli(installation, ['settings', 'apply'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('1 stored folder'),
    });
    expect((await runCli(installation, ['settings', 'apply', '--force'])).status).toBe(0);
    expect(await runCli(installation, ['check'])).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('FAIL  visible-somewhere'),
    });
  });

  it('serves a demo whose requests all work', async () => {
    const demo = startCli(backend.install(), ['demo']);
    await demo.printed(/Ctrl\+C/);
    const requests = [...demo.output.stdout.matchAll(/curl '([^']+)'(?: -H '[^']+' -d '([^']+)')?/g)];
    const answers = [];
    for (const [, url = '', body] of requests) {
      const response = await fetch(
        url,
        body ? { method: 'POST', body, headers: { 'content-type': 'application/json' } } : {},
      );
      const type = response.headers.get('content-type');
      answers.push(type?.startsWith('image/') ? type : await response.json());
    }
    expect(answers).toMatchObject([
      { items: { 0: { title: '食品・飲料' } } },
      { total: 3 },
      { items: { 0: { titlePath: '/Pets/Dog/Beds' } } },
      {
        total: 9,
        items: { 0: { title: 'Night Owl Headlamp' } },
        facets: { tree: { 0: { title: 'Hiking', count: 6 } } },
      },
      { path: '/home-garden/pets' },
      'image/webp',
      { moved: true, url: '/de/haus-garten/haustiere/hund' },
    ]);
    await demo.kill('SIGINT');
    expect((await demo.ended).status).toBe(0);
  });
});
