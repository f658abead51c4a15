// The shop's markup.
export const WORDS = {
  en: {
    name: 'English',
    shop: 'Home & Garden',
    search: 'Search',
    picks: 'Our picks',
    products: 'Products',
    color: 'Colour',
    all: 'all',
    welcome: 'Choose a category, or search.',
    missing: 'There is no such page',
    none: 'Nothing was found.',
  },
  de: {
    name: 'Deutsch',
    shop: 'Haus & Garten',
    search: 'Suche',
    picks: 'Empfohlen',
    products: 'Produkte',
    color: 'Farbe',
    all: 'alle',
    welcome: 'Wählen Sie eine Kategorie, oder suchen Sie.',
    missing: 'Diese Seite gibt es nicht',
    none: 'Nichts gefunden.',
  },
};

class Markup extends String {}

/** A template whose values stay text, unless they are templates themselves. */
function html(strings, ...values) {
  const escaped = (value) =>
    value instanceof Markup ? value : String(value ?? '').replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
  return new Markup(String.raw({ raw: strings }, ...values.map((value) => [value].flat().map(escaped).join(''))));
}

const link = ({ url, title }) => html`<a href="${url}">${title}</a>`;
const price = ({ dim, properties }) =>
  properties.price?.toLocaleString(dim.language, { style: 'currency', currency: 'EUR' });
const cards = (label, items) =>
  html`<ul class="cards" aria-label="${label}">${items.map((item) => html`<li>${link(item)} <span>${price(item)}</span></li>`)}</ul>`;
const breadcrumbs = ({ ancestors, title }) =>
  html`<nav aria-label="Breadcrumbs">${ancestors.map((ancestor) => html`${link(ancestor)} › `)}${title}</nav>`;
const menuOf = (items) =>
  html`<ul>${items.map((item) => html`<li>${link(item)} (${item.refCount})${item.children.length > 0 ? menuOf(item.children) : ''}</li>`)}</ul>`;

export function layout({ language, title, main, menu, addresses, q, baseUrl, token }) {
  const words = WORDS[language];
  const versions = addresses ?? Object.keys(WORDS).map((locale) => ({ locale, url: `/${locale}` }));
  return String(html`<!doctype html>
<html lang="${language}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="/style.css">
<script type="module" src="/suggest.js"></script>
<header>
  <a href="/${language}">${words.shop}</a>
  <search><form action="/${language}">
    <input type="search" name="q" value="${q}" aria-label="${words.search}" placeholder="${words.search}" list="suggestions"
      autocomplete="off" data-foldex="${baseUrl}" data-key="${token}">
    <datalist id="suggestions"></datalist>
  </form></search>
  ${versions.map(({ locale, url }) => html`<a href="${url}" hreflang="${locale}">${WORDS[locale].name}</a>`)}
</header>
<nav aria-label="Menu">${menuOf(menu)}</nav>
<main>${main}</main>
</html>`);
}

export function categoryPage(folder, { products, picks, color }) {
  const words = WORDS[folder.dim.language];
  const choice = ({ value, count }) =>
    html`<a href="?${new URLSearchParams({ color: value })}" aria-current="${value === color}">${value} (${count})</a> `;
  const main = html`${breadcrumbs(folder)}<h1>${folder.title}</h1>
<nav aria-label="${words.picks}">${words.picks}: ${picks.map((pick) => html`${link(pick)} `)}</nav>
<nav aria-label="${words.color}">${words.color}: <a href="${folder.url}">${words.all}</a> ${products.facets['properties.color'].map(choice)}</nav>
${cards(words.products, products.items)}`;
  return { title: folder.title, main };
}

export function productPage(product) {
  const main = html`${breadcrumbs(product)}<h1>${product.title}</h1><p>${product.properties.color}, ${price(product)}</p>`;
  return { title: product.title, main };
}

export function searchPage(language, q, { items }) {
  const { search, none } = WORDS[language];
  return { q, title: q, main: html`<h1>${search}: ${q}</h1>${items.length > 0 ? cards(search, items) : none}` };
}

export function homePage(language) {
  const { shop, welcome } = WORDS[language];
  return { title: shop, main: html`<h1>${shop}</h1><p>${welcome}</p>` };
}

export function missingPage(language) {
  return { title: WORDS[language].missing, main: html`<h1>${WORDS[language].missing}</h1>` };
}
