import { imageSize } from 'image-size';
import { readCodes } from './qr';
import { Refusal } from './refusal';
import type { ScanRequest } from './scanner';

export async function scanPicture({ bytes, name, limits }: ScanRequest): Promise<Uint8Array[]> {
  const { width, height } = imageSize(bytes);
  if (width * height > limits.pixels) {
    throw new Refusal({
      code: 'LIMIT_EXCEEDED',
      message: `${name} has more than ${limits.pixels / 1e6} million pixels.`,
      remedy: 'Crop the picture to the QR code.',
    });
  }
  const codes = await readCodes(bytes);
  if (!codes) throw new Error('The picture cannot be decoded.');
  return codes;
}
