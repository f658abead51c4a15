import { expect, it } from 'vitest';
import { advance, phaseOf, TRANSITIONS } from '../../indexer/generations/lifecycle.ts';
import { onBackend } from '../support/backends.ts';
import { givenIndex } from './support.ts';

onBackend('embedded', (backend) => {
  it('takes a cutover through its phases in order, for one job and its latest leader only', async () => {
    const tree = await givenIndex(backend);
    const { records } = tree.context;
    const generation = { ...(await tree.live()), id: 'new', heartbeat: 7 };
    const { reserve, assign, complete, fence, promote, restart, release } = TRANSITIONS;
    const steps = [
      ['job', complete(), 'idle'],
      ['job', reserve({ jobId: 'job', since: '', isRollback: false }), 'reserved'],
      ['other', assign(generation), 'reserved'],
      ['job', assign(generation), 'filling'],
      ['job', restart(), 'reserved'],
      ['job', assign(generation), 'filling'],
      ['job', complete(), 'catching-up'],
      ['job', fence('earlier'), 'catching-up'],
      ['job', fence('later'), 'catching-up'],
      ['job', promote('new', 'earlier'), 'catching-up'],
      ['job', promote('new', 'later'), 'promoted'],
      ['job', restart(), 'promoted'],
    ] as const;
    for (const [job, transition, phase] of steps) expect(phaseOf(await advance(records, job, transition))).toBe(phase);

    const asReleased = { live: { fit: generation.analysisFingerprint, pulse: 7 }, next: { switcher: 'later' } };
    expect(await records.get('index', 'state')).toMatchObject(asReleased);
    const ending = release(() => ({}));
    expect(phaseOf(await advance(records, 'job', ending))).toBe('idle');
  });
});
