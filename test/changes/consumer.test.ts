import { expect, it, onTestFinished } from 'vitest';
import type { App } from '../../src/app.ts';
import { type ChangeHandler, Consumer } from '../../src/changes/consumer.ts';
import { silentLog } from '../../src/common/log.ts';
import { eventually, givenIndex, opened } from '../indexer/support.ts';
import { forEachBackend } from '../support/backends.ts';

const consumerOf = ({ tree }: App, log = silentLog) => new Consumer({ tree, log, name: 'hooks', activity: 'Calling' });

function run(consumer: Consumer, handle: ChangeHandler) {
  const controller = new AbortController();
  const ended = consumer.consume(controller.signal, handle, 2);
  const stop = () => Promise.resolve(controller.abort()).then(() => ended);
  onTestFinished(stop);
  return stop;
}

forEachBackend((backend) => {
  it('delivers in order from the subscription on, and repeats what a handler failed on', async () => {
    const tree = await opened(backend.install());
    const logged: string[] = [];
    const consumer = consumerOf(tree.app, { ...silentLog, error: (_, message) => logged.push(message) });
    await tree.add('/before');
    await consumer.subscribe();
    await tree.add('/a', '/b', '/c');
    await consumer.subscribe();
    const batches: number[][] = [];
    run(consumer, async (changes) => {
      if (batches.push(changes.map(({ seq }) => seq)) === 1) throw new Error('Not now.');
    });
    await eventually(async () => expect(await consumer.position()).toBe(4));
    expect(batches).toEqual([[2, 3], [2, 3], [4]]);
    expect(logged).toEqual(['Calling failed; trying again']);
  });

  it('runs in one process at a time, and the next goes on where the first stopped', async () => {
    const tree = await opened(backend.install());
    const [first, second] = [consumerOf(tree.app), consumerOf((await opened(tree.installation)).app)];
    const handled: string[] = [];
    const handlerOf = (name: string) => async (changes: readonly { seq: number }[]) =>
      void handled.push(...changes.map(({ seq }) => `${name} ${seq}`));
    await first.subscribe();
    const stopFirst = run(first, handlerOf('first'));
    await eventually(async () => expect(await second.isRunning()).toBe(true));
    run(second, handlerOf('second'));
    await tree.add('/a', '/b');
    await eventually(async () => expect(await first.position()).toBe(2));
    await stopFirst();
    await tree.add('/c');
    await eventually(() => expect(handled).toEqual(['first 1', 'first 2', 'second 3']));
  });

  it('holds back the trimming of the journal until it has read it, or unsubscribes', async () => {
    const tree = await givenIndex(backend, {}, '/a');
    const consumer = consumerOf(tree.app);
    await consumer.subscribe();
    await (await tree.add('/b')).caughtUp();
    expect(await tree.app.indexer.keptSeq()).toBe(1);
    await consumer.unsubscribe();
    expect(await tree.app.indexer.keptSeq()).toBe(2);
  });
});
