import { z } from 'zod';
import { TrustdeskError } from '@shared/errors/index';
import { environmentOf } from '@shared/network';

// docs/reference/audit.md describes this format.
export const FORMAT = 'trustdesk-snapshot';
export const VERSION = 3;
export const SIGNATURE_TYPE = 'trustdesk-snapshot+jwt';
export const NEWLINE = 0x0a;

const MEBIBYTE = 1024 * 1024;

export const SNAPSHOT_LIMITS = {
  fileBytes: 8192 * MEBIBYTE,
  manifestBytes: 64 * 1024,
  lineBytes: 64 * MEBIBYTE,
  /** Real registries inflate about five times. The allowance is for a few huge junk attributes. */
  inflatedBytes: (fileBytes: number): number => Math.min(32_768 * MEBIBYTE, 128 * MEBIBYTE + fileBytes * 50),
};

export const Count = z.int().min(0);
const Digest = z.string().regex(/^[0-9a-f]{64}$/);

export const Manifest = z.object({
  format: z.literal(FORMAT),
  version: z.literal([1, 2, VERSION]),
  network: z.object({
    name: z.string().max(2048),
    baseUrl: z
      .string()
      .max(2048)
      .refine(
        (baseUrl) => environmentOf({ baseUrl }) || (/^https?:\/\/[^\s?#@]+$/.test(baseUrl) && URL.canParse(baseUrl)),
      ),
    generation: z.enum(['core', 'current', 'older']).optional(),
  }),
  createdAt: z.iso.datetime(),
  counts: z.object({
    issuers: Count,
    attributes: Count,
    revisions: Count,
    didDocuments: Count,
    proxies: Count,
    schemas: Count,
    statusLists: Count,
  }),
  /** Of all the lines after the seal, before compression. */
  bytes: Count,
  digest: Digest,
});
export type Manifest = z.infer<typeof Manifest>;

export const Seal = z.object({ manifestDigest: Digest, signature: z.string().optional() });
export type Seal = z.infer<typeof Seal>;

export function altered(name: string, cause: string): TrustdeskError {
  return new TrustdeskError('SNAPSHOT_ALTERED', `${name} was altered or damaged: ${cause}.`);
}

export function tooLarge(name: string, cause: string): TrustdeskError {
  return new TrustdeskError('SNAPSHOT_TOO_LARGE', `${name} is too large: ${cause}.`);
}
