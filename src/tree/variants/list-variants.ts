import type { ReadContext } from '../db/reader.ts';
import { shownVariant, urlOf } from '../folders/views.ts';
import { revisionsOf } from '../model/file.ts';
import { type Lineage, propertiesOf } from '../model/lineage.ts';
import type { AddressView, VariantView } from '../model/responses.ts';
import { readablePoints, readableProperties, readableVariants } from '../permissions/visibility.ts';

export function listVariants(context: ReadContext, lineage: Lineage): VariantView[] {
  return readableVariants(context, lineage).map((variant) => ({
    dim: context.reader.schema.space.dimOf(variant.key),
    title: variant.title,
    aliases: [...(variant.aliases ?? [])],
    slug: variant.slug,
    identifier: variant.identifier ?? null,
    properties: readableProperties(context, lineage.folder, propertiesOf(lineage.folder, variant)),
    ...(variant.file && { file: revisionsOf(variant.file).at(-1) }),
  }));
}

/** The folder's address at each point where the caller can read it. */
export function listAddresses(context: ReadContext, lineage: Lineage): AddressView[] {
  return readablePoints(context, lineage).map((point) => ({
    dim: point.dim,
    locale: point.locale,
    title: shownVariant(lineage.folder, point).title,
    url: urlOf(context.reader.schema, lineage, point) ?? '',
  }));
}
