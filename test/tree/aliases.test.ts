import { expect, it } from 'vitest';
import { forEachBackend } from '../support/backends.ts';
import { givenTree, numbers } from '../support/tree.ts';

const SETTINGS = { dimensions: { language: { default: 'en', values: { en: {}, de: {} } } } };

forEachBackend((backend) => {
  it('sets, journals and keeps aliases, beside a property of that name', async () => {
    const en = await givenTree(backend, SETTINGS);
    const de = en.at('de');
    await en.create({ title: 'Sofas', aliases: [' Couches ', 'Settees', 'Couches'], properties: { aliases: 'own' } });
    expect(await en.get('/sofas')).toMatchObject({ aliases: ['Couches', 'Settees'], properties: { aliases: 'own' } });

    await en.batch({ operations: [{ op: 'update', folder: '/sofas', aliases: ['Divans'] }] });
    expect((await en.changes()).items.at(-1)?.fields).toEqual([
      { field: 'aliases', dim: { language: 'en' }, from: ['Couches', 'Settees'], to: ['Divans'] },
    ]);

    await de.adopt('/sofas', { from: 'language:en' });
    await de.restore((await de.finished(de.removeVariant('/sofas'))).trashId);
    await en.restore((await en.delete('/sofas')).value.trashId);
    await en.copy('/sofas', { parent: null, title: 'Seats' });
    await en.update('/seats', { aliases: [] });
    expect((await en.variants('/seats')).items.map(({ aliases }) => aliases)).toEqual([[], ['Divans']]);

    await en.update('/seats', { aliases: numbers(5000) });
    await en.refuses('limit_exceeded', () => en.update('/seats', { aliases: numbers(5001) }));
    await en.refuses('limit_exceeded', () => en.update('/seats', { aliases: numbers(300, 'x'.repeat(900)) }));
    await en.refuses('invalid_request', () => en.update('/seats', { aliases: [' '] }));
  });
});
