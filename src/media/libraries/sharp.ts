import sharp from 'sharp';

// Each file is read once, and a cache would count against the next file's memory.
sharp.cache(false);

export { sharp };
export type Image = ReturnType<typeof sharp>;
