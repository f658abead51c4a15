// Random writes from two API processes against a three-member replica set, while things break.
// Usage: npm run soak -- [--seconds 120] [--seed 1] [--folders 2000]

import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { UNREAD } from '../../src/files/reading/queue.ts';
import { variantAt } from '../../src/tree/model/lineage.ts';
import { walk } from '../../src/tree/traversal/walk.ts';
import { Installation } from '../support/installation.ts';
import { runCli, startCli, startServer } from '../support/processes.ts';
import { TcpProxy } from '../support/proxy.ts';
import { servers } from '../support/servers.ts';
import { FileLoad } from './file-load.ts';
import { Load, type Random, seeded } from './load.ts';
import { startReplicaSet } from './replica-set.ts';

const CLIENTS = 8;
const LANGUAGES = { language: { default: 'en', values: { en: {}, de: { fallback: 'en' } } } };

const options = {
  seconds: { type: 'string', default: '120' },
  seed: { type: 'string', default: '1' },
  folders: { type: 'string', default: '2000' },
} as const;
const { values } = parseArgs({ options });
const [seconds, seed] = [Number(values.seconds), Number(values.seed)];
const { TEST_SERVERS_DIR } = process.env;
if (!servers || !TEST_SERVERS_DIR || !(seconds > 0 && seconds <= 3600) || !Number.isInteger(seed)) {
  console.error('Usage: scripts/servers.sh start && eval "$(scripts/servers.sh env)"');
  console.error('       npm run soak -- [--seconds 1..3600] [--seed N] [--folders N]');
  process.exit(2);
}

const installation = new Installation('servers', { dimensions: LANGUAGES, media: { revisions: 2 } });
process.once('SIGINT', () => installation.drop().finally(() => process.exit(130)));
try {
  process.exitCode = (await soak(join(TEST_SERVERS_DIR, 'mongod'))) ? 0 : 1;
} finally {
  await installation.drop();
}

async function soak(mongod: string) {
  const replicaSet = await startReplicaSet(installation, mongod);
  installation.env.MONGO_URL = replicaSet.url;
  installation.env.NODE_OPTIONS = '--max-old-space-size=512';
  const [elasticsearch, redis] = [await behindProxy('ELASTICSEARCH_URL'), await behindProxy('REDIS_URL')];
  const apis = [await startServer(installation, ['--no-worker']), await startServer(installation, ['--no-worker'])];
  const workers = [0, 1].map(() => startCli(installation, ['worker']));
  const started = [...apis, ...workers];

  const load = new Load(apis.map(({ url }) => url));
  const clients = Array.from({ length: CLIENTS }, (_, client) => seeded(seed * 100 + client));
  const repeat = async (random: Random, goesOn: () => boolean, step: (random: Random) => Promise<unknown>) => {
    while (goesOn()) await step(random);
  };
  const isSeeding = () => load.counts.acknowledged < Math.max(10, Number(values.folders) || 0);
  await Promise.all(clients.map((random) => repeat(random, isSeeding, (random) => load.create(random))));

  let uploader = await startServer(installation, ['--no-worker']);
  started.push(uploader);
  const fileFolder = await (
    await fetch(`${uploader.url}/v1/folders`, { method: 'POST', body: '{"title":"Files"}' })
  ).json();
  const files = new FileLoad(() => uploader.url, fileFolder.id);
  const collections = { collections: 0, 'collections killed': 0, 'blobs collected': 0 };
  const collect = async (random: Random) => {
    const gc = startCli(installation, ['storage', 'gc', '--grace', '0', '--json']);
    if (random(3) === 0) void Promise.race([gc.ended, setTimeout(500 + random(3000))]).then(() => gc.kill());
    const { status, stdout } = await gc.ended;
    collections[status === null ? 'collections killed' : 'collections']++;
    if (status === 0) collections['blobs collected'] += JSON.parse(stdout).blobs;
  };
  const killUploader = async (random: Random) => {
    await setTimeout(4000 + random(6000));
    await uploader.kill();
    uploader = await startServer(installation, ['--no-worker']);
    started.push(uploader);
  };

  const awhile = (random: Random) => setTimeout(2000 + random(5000));
  const faults: Record<string, (random: Random) => Promise<unknown>> = {
    'workers killed': async (random) => {
      const at = random(2);
      await workers[at]?.kill();
      workers[at] = startCli(installation, ['worker']);
      started.push(workers[at]);
    },
    'primaries stepped down': replicaSet.stepDown,
    'rebuilds started': async () => (await fetch(`${apis[0]?.url}/v1/index/rebuild`, { method: 'POST' })).ok,
    'workers frozen': async (random) => {
      const { child } = workers[random(2)] ?? {};
      child?.kill('SIGSTOP');
      await setTimeout(6000);
      child?.kill('SIGCONT');
    },
    'Elasticsearch cut off': async (random) => {
      elasticsearch.cut();
      await awhile(random).then(() => elasticsearch.restore());
    },
    'Redis cut off': async (random) => {
      redis.cut();
      await awhile(random).then(() => redis.restore());
    },
  };
  const made = Object.fromEntries(Object.keys(faults).map((name) => [name, 0]));
  let due: string[] = [];
  const breakSomething = async (random: Random) => {
    if (due.length === 0) due = Object.keys(faults);
    const [name = ''] = due.splice(random(due.length), 1);
    console.error(name);
    if ((await faults[name]?.(random)) !== false) made[name] = (made[name] ?? 0) + 1;
    await setTimeout(500 + random(2000));
  };

  let largeWrites = 0;
  const writeSomethingLarge = async (random: Random) => {
    await (largeWrites++ % 10 === 0 ? load.createMany(random) : load.createHeavy(random));
    await setTimeout(1500);
  };

  const end = Date.now() + seconds * 1000;
  const goesOn = () => Date.now() < end;
  await Promise.all([
    ...clients.map((random) => repeat(random, goesOn, (random) => load.edit(random))),
    repeat(seeded(seed + 1), goesOn, (random) => load.search(random).then(() => setTimeout(100))),
    repeat(seeded(seed + 2), goesOn, writeSomethingLarge),
    ...[3, 4].map((client) => repeat(seeded(seed + client), goesOn, (random) => files.step(random))),
    repeat(seeded(seed + 5), goesOn, collect),
    repeat(seeded(seed + 6), goesOn, killUploader),
    repeat(seeded(seed), goesOn, breakSomething),
  ]);

  console.error('the load has ended');
  const endedAt = Date.now();
  const app = await installation.open();
  const isSettled = async () => {
    const { lag, jobId, problem } = await app.indexer.status();
    return lag === 0 && !jobId && !problem && (await app.tree.store.records.list(UNREAD, { limit: 1 })).length === 0;
  };
  while (!(await isSettled()) && Date.now() - endedAt < 120_000 + seconds * 500) await setTimeout(100);
  const [settled, settledInMs] = [await isSettled(), Date.now() - endedAt];

  console.error(settled ? 'the index has caught up' : 'the index is still behind');
  const stored = new Set<string>();
  await app.tree.read(async (reader) => {
    for await (const batch of walk(reader, null)) {
      for (const { folder } of batch) {
        if (folder.kind || folder.id === fileFolder.id) continue;
        stored.add(`${folder.id} ${folder.parentId} ${variantAt(folder, reader.schema.space.defaultPoint)?.title}`);
      }
    }
  });
  const expected = new Set(load.expectedFolders());
  const rebuilds = (await app.jobs.list({ limit: 1000 })).items.filter(({ kind }) => kind === 'rebuild');
  const [check, verify] = [await runCli(installation, ['check']), await runCli(installation, ['index', 'verify'])];
  const storage = await runCli(installation, ['storage', 'verify']);
  const logged = started.flatMap(({ output }) => output.stderr.match(/.*"level":(50|60|"error"|"fatal").*/g) ?? []);
  const failures = [
    ...[...expected].filter((line) => !stored.has(line)).map((line) => `Acknowledged, but not in the tree: ${line}`),
    ...[...stored].filter((line) => !expected.has(line)).map((line) => `In the tree, but never acknowledged: ${line}`),
    ...load.surprises,
    ...(await files.faults(uploader.url)),
    ...(settled ? [] : [`The index did not catch up by itself: ${JSON.stringify(await app.indexer.status())}`]),
    ...rebuilds
      .filter(({ state }) => state !== 'done')
      .map((job) => `A rebuild did not finish: ${JSON.stringify(job)}`),
    // A rebuild would repair, and so hide, whatever made the indexer ask for it.
    ...(rebuilds.filter(({ actor }) => actor === 'indexer').length > 1 ? ['The index had to repair itself.'] : []),
    ...[...apis, ...workers]
      .filter(({ child }) => child.exitCode !== null)
      .map(({ output }) => `Ended: ${output.stderr.slice(-2000)}`),
    ...[check, verify, storage].filter(({ status }) => status !== 0).map(({ stdout, stderr }) => stdout + stderr),
    ...logged,
  ];

  console.table({
    seed,
    seconds,
    ...load.counts,
    ...files.counts,
    ...collections,
    ...made,
    'longest wait for a write, ms': load.longestWaitMs,
    'index caught up after, ms': settledInMs,
    'live folders': stored.size,
  });
  console.log(verify.stdout.trim().split('\n').at(-1));
  console.log(storage.stdout.trim().split('\n').at(-1));
  console.log(failures.length === 0 ? 'Passed.' : `Failed:\n${failures.slice(0, 50).join('\n')}`);
  return failures.length === 0;
}

async function behindProxy(variable: string) {
  const proxy = await TcpProxy.start(installation.env[variable] ?? '');
  installation.beforeDrop(() => proxy.close());
  installation.env[variable] = proxy.url;
  return proxy;
}
