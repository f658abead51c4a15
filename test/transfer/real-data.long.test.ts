import { expect, it } from 'vitest';
import { forEachBackend } from '../support/backends.ts';
import { hasSharedData } from '../support/shared-data.ts';
import { givenSite, languages } from './support.ts';

forEachBackend((backend) => {
  const withData = it.skipIf(!hasSharedData);

  withData('takes a new release of the Shopify taxonomy, and its translations', async () => {
    const site = await givenSite(backend, languages('en', 'de', 'es', 'fr', 'ja', 'tr', 'zh-CN'));
    expect(await site.importShared('shopify/v2024-07/en/categories.txt.gz')).toMatchObject({ created: 10_281 });
    expect(await site.importShared('shopify/en/categories.txt.gz')).toMatchObject({
      created: 84,
      updated: 0,
      unchanged: 10_281,
    });
    for (const language of backend.name === 'embedded' ? ['de', 'es', 'fr', 'ja', 'tr', 'zh-CN'] : ['de']) {
      const options = { dim: `language:${language}`, dryRun: language !== 'de' };
      expect(await site.importShared(`shopify/${language}/categories.txt.gz`, options)).toMatchObject({
        created: 0,
        updated: 10_365,
      });
    }
    expect(await site.titles(null)).toHaveLength(25);
    expect((await site.byId('gid://shopify/TaxonomyCategory/ap-1', 'de')).titlePath).toBe(
      '/Tiere & Tierbedarf/Lebende Tiere',
    );
  });

  withData('refuses the Chinese provinces over the IAB taxonomy, with which they share ids', async () => {
    const site = await givenSite(backend);
    expect(await site.importShared('iab/content-taxonomy-3.1.tsv')).toMatchObject({ created: 704, warnings: [] });
    expect(await site.titles(null)).toHaveLength(37);
    const provinces = 'china-divisions/provinces.csv';
    await site.refuses(
      'import_conflict',
      () => site.importShared(provinces),
      /29 existing folders.*--update.*--id-prefix/,
    );
    expect(await site.importShared(provinces, { idPrefix: 'cn-' })).toMatchObject({ created: 31 });
  });

  withData("reads Akeneo's languages", async () => {
    const site = await givenSite(backend, languages('en', 'de', 'fr'));
    expect(await site.importShared('akeneo/categories.csv')).toMatchObject({ created: 140 });
    expect((await site.byId('pc_monitors', 'fr')).title).toBe('Moniteurs PC');
    expect((await site.byId('postit_notes', 'de')).title).toBe('postit_notes');
  });

  withData('finds the same divisions in nested JSON and in one file for each level', async () => {
    const site = await givenSite(backend);
    expect(await site.importShared('china-divisions/pca-code.json')).toMatchObject({ created: 3429 });
    expect(await site.importShared('china-divisions/cities.csv', { parent: 'provinceCode' })).toMatchObject({
      created: 0,
      updated: 0,
    });
    expect((await site.byId('110101')).titlePath).toBe('/北京市/市辖区/东城区');
  });

  withData.each([
    ['cofog.csv', 188, 10, 3],
    ['naics-2022.xlsx', 2125, 20, 5],
    ['iab-ad-product.tsv', 583, 46, 3],
    ['iptc-media-topics.json.gz', 1286, 17, 6],
  ])('reads %s with no options, and again without a change', async (file, created, roots, depth) => {
    const site = await givenSite(backend);
    expect(await site.importShared(`classifications/${file}`)).toMatchObject({ created });
    const folders = await site.all();
    expect(folders.filter(({ parentId }) => parentId === null)).toHaveLength(roots);
    expect(Math.max(...folders.map(({ path }) => path.split('/').length - 1))).toBe(depth);
    expect(folders.filter(({ title, externalId }) => title === externalId)).toEqual([]);
    expect(await site.importShared(`classifications/${file}`)).toMatchObject({ unchanged: created });
  });
});
