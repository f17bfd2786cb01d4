import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { prepareZXingModule, readBarcodes } from 'zxing-wasm/reader';

// Without its code at hand, the library would fetch it from a public host.
const file = createRequire(import.meta.url).resolve('zxing-wasm/reader/zxing_reader.wasm');
prepareZXingModule({ overrides: { wasmBinary: new Uint8Array(readFileSync(file)).buffer } });

/** The content of each QR code in a PNG, a JPEG or a PGM. Undefined if the picture cannot be decoded. */
export async function readCodes(picture: Uint8Array): Promise<Uint8Array[] | undefined> {
  const results = await readBarcodes(picture, { formats: ['QRCodeModel2'], tryRotate: false, maxNumberOfSymbols: 16 });
  if (results.some(({ error }) => error)) return undefined;
  return results.map(({ bytes }) => bytes.slice());
}
