import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { prepareZXingModule, readBarcodes } from 'zxing-wasm/reader';

// Without its code at hand, the library would fetch it from a public host.
const file = createRequire(import.meta.url).resolve('zxing-wasm/reader/zxing_reader.wasm');
prepareZXingModule({ overrides: { wasmBinary: new Uint8Array(readFileSync(file)).buffer } });

/** The content of each QR code in a PNG, a JPEG or a PGM. Undefined if the picture cannot be decoded. */
export async function readCodes(picture: Uint8Array): Promise<Uint8Array[] | undefined> {
  // Looking for a light code on a dark ground, or at a smaller scale, takes three times as long.
  for (const isThorough of [false, true]) {
    const search = { tryRotate: false, tryInvert: isThorough, tryDownscale: isThorough, maxNumberOfSymbols: 16 };
    const results = await readBarcodes(picture, { formats: ['QRCodeModel2'], ...search });
    if (results.some(({ error }) => error)) return undefined;
    if (results.length > 0) return results.map(({ bytes }) => bytes.slice());
  }
  return [];
}
