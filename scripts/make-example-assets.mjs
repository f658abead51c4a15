// Draws the pictures and writes the leaflet in examples/Assets. Usage: node scripts/make-example-assets.mjs
import { mkdirSync, writeFileSync } from 'node:fs';
import sharp from 'sharp';

const scene = (sky, shapes) =>
  `<svg xmlns="http://www.w3.org/2000/svg" width="1200" height="800"><rect width="1200" height="800" fill="${sky}"/>${shapes}</svg>`;
const ground = '<path d="M0 600q300-120 600-30t600-50v280H0z" fill="#6a9a4b"/>';
const fruit = (colour, x, y, r) => `<circle cx="${x}" cy="${y}" r="${r}" fill="${colour}"/>`;
const tree = (x, size) =>
  `<g transform="translate(${x} 660) scale(${size})"><rect x="-18" y="-190" width="36" height="190" fill="#6b4a2f"/>` +
  `${fruit('#3f7a3a', 0, -270, 130)}${[
    [-60, -300],
    [40, -340],
    [70, -240],
    [-20, -215],
  ]
    .map(([x, y]) => fruit('#d8402f', x, y, 15))
    .join('')}</g>`;

const PICTURES = {
  'Orchard.jpg': [
    '2025:09:21 10:15:00',
    'Apple trees before the harvest',
    scene('#bfe0f2', fruit('#fbe28a', 1030, 140, 70) + ground + tree(260, 1.2) + tree(640, 0.8) + tree(930, 1)),
  ],
  'Cherries.jpg': [
    '2025:06:28 16:40:00',
    'Two ripe cherries',
    scene(
      '#fbeee0',
      `<path d="M450 480q60-260 210-350q-10 200 110 380" fill="none" stroke="#56772f" stroke-width="16"/><path d="M660 130q150-70 260 30q-150 70-260-30" fill="#6a9a4b"/>${fruit('#a3162b', 440, 570, 125)}${fruit('#c21f36', 770, 600, 125)}`,
    ),
  ],
  'Tent.jpg': [
    '2025:08:02 20:05:00',
    'A tent at dusk',
    scene(
      '#39486b',
      `${fruit('#f4efd8', 220, 160, 55)}${ground}<path d="M420 690l260-380l260 380z" fill="#e58a2e"/><path d="M600 690l80-250l80 250z" fill="#5d3412"/>`,
    ),
  ],
};

mkdirSync('examples/Assets/Pictures', { recursive: true });
for (const [name, [DateTimeOriginal, ImageDescription, svg]] of Object.entries(PICTURES)) {
  const exif = { IFD0: { Artist: 'Foldex', ImageDescription }, IFD2: { DateTimeOriginal } };
  await sharp(Buffer.from(svg))
    .withExif(exif)
    .jpeg({ quality: 70, mozjpeg: true })
    .toFile(`examples/Assets/Pictures/${name}`);
}

const STEPS = [
  '1. Spread the groundsheet on level ground, with the door away from the wind.',
  '2. Slide both poles through their sleeves, and set their ends into the eyelets.',
  '3. Peg the four corners, then throw the flysheet over the poles.',
  '4. Tighten each guy line until the fabric no longer flaps.',
  'Dry the tent before you pack it, or it grows mildew.',
];
const page = `0.9 0.54 0.18 rg 70 560 m 190 720 l 310 560 l f 0 g BT /F 26 Tf 70 500 Td (Pitching the tent) Tj /F 12 Tf 26 TL T* ${STEPS.map((line) => `(${line}) '`).join(' ')} ET`;
const objects = [
  '<</Type/Catalog/Pages 2 0 R>>',
  '<</Type/Pages/Count 1/Kids[3 0 R]>>',
  '<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]/Contents 4 0 R/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>>>',
  `<</Length ${page.length}>>\nstream\n${page}\nendstream`,
  '<</Title(Pitching the tent)/Author(Foldex)>>',
];
let [pdf, table] = ['%PDF-1.4\n', ''];
for (const [index, object] of objects.entries()) {
  table += `${String(pdf.length).padStart(10, '0')} 00000 n \n`;
  pdf += `${index + 1} 0 obj\n${object}\nendobj\n`;
}
const trailer = `trailer\n<</Size 6/Root 1 0 R/Info 5 0 R>>\nstartxref\n${pdf.length}\n%%EOF\n`;
writeFileSync('examples/Assets/Documents/Tent manual.pdf', `${pdf}xref\n0 6\n0000000000 65535 f \n${table}${trailer}`);
