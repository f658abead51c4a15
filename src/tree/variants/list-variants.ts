import { type ReadContext, readablePoints } from '../folders/locate.ts';
import { shownVariant, urlOf } from '../folders/views.ts';
import { type Lineage, propertiesOf, variantAt } from '../model/lineage.ts';
import type { Variant } from '../model/model.ts';
import type { AddressView, VariantView } from '../model/responses.ts';
import { may } from '../permissions/caller.ts';

/** The variants that the caller can read at some point, in the order of their creation. */
export function readableVariants(scope: ReadContext, lineage: Lineage): Variant[] {
  const { folder } = lineage;
  const seesAll = may(scope.caller, 'read', lineage, scope.reader.schema.space.neutral);
  const read = new Set(readablePoints(scope, lineage).map((point) => variantAt(folder, point)));
  return folder.variants.filter((variant) => seesAll || read.has(variant));
}

export function listVariants(scope: ReadContext, lineage: Lineage): VariantView[] {
  return readableVariants(scope, lineage).map((variant) => ({
    dim: scope.reader.schema.space.dimOf(variant.key),
    title: variant.title,
    aliases: [...(variant.aliases ?? [])],
    slug: variant.slug,
    identifier: variant.identifier ?? null,
    properties: propertiesOf(lineage.folder, variant),
  }));
}

/** The folder's address at each point where the caller can read it. */
export function listAddresses(scope: ReadContext, lineage: Lineage): AddressView[] {
  return readablePoints(scope, lineage).map((point) => ({
    dim: point.dim,
    locale: point.locale,
    title: shownVariant(lineage.folder, point).title,
    url: urlOf(scope.reader.schema, lineage, point) ?? '',
  }));
}
