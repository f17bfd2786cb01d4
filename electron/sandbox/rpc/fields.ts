import { isAddress } from 'ethers/address';
import { z } from 'zod';
import { isLegalEntityDid } from '@trust/did/ebsi';
import { bytesOf } from '../chain/call';
import { parseObject } from '../http/parameters';

const lowerCase = (text: string): string => text.toLowerCase();

export const did = z.string().refine(isLegalEntityDid, 'must be a valid DID v1');

export const address = z
  .string()
  .refine((text) => text.startsWith('0x') && isAddress(text), 'Invalid Ethereum address');
export const lowerCaseAddress = address.overwrite(lowerCase);

export const hex = z
  .string()
  .startsWith('0x', { error: 'Must start with 0x', abort: true })
  .regex(/^0x[0-9a-f]*$/i, { error: 'Must be hexadecimal', abort: true })
  .refine((text) => text.length % 2 === 0, { error: 'Length must be even', abort: true })
  .overwrite(lowerCase);

export const bytes32 = hex.length(66, 'Must be 32 bytes');

export const hexJson = hex.refine(
  (text) => parseObject(bytesOf(text).toString()),
  'Must be a JSON object encoded in hexadecimal',
);

/** A number, or decimal or hex text. Past 2⁵³ it is only approximate, which is enough for a date. */
export const uint = z
  .union([z.int().nonnegative(), z.string().regex(/^(\d{1,78}|0x[0-9a-f]{1,64})$/i)], 'Must be a whole number')
  .transform(Number);
