import { imageSize } from 'image-size';
import { TrustdeskError } from '@shared/errors/index';
import { TICKET_LIMITS } from '@trust/limits';
import { readCodes } from './qr';

export async function scanPicture(bytes: Uint8Array, name: string): Promise<Uint8Array[]> {
  const { width, height } = imageSize(bytes);
  if (width * height > TICKET_LIMITS.pixels) {
    throw new TrustdeskError('LIMIT_EXCEEDED', `${name} has more than ${TICKET_LIMITS.pixels / 1e6} million pixels.`, {
      remedy: 'Crop the picture to the QR code.',
    });
  }
  const codes = await readCodes(bytes);
  if (!codes) throw new Error('The picture cannot be decoded.');
  return codes;
}
