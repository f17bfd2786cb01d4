import { z } from 'zod';
import { ownFormat } from '@app/mirror/copies/formats';

const words = { title: z.string().min(1), text: z.string().optional() };

/** A document's metadata. */
export const caseMetadata = ownFormat(
  'case',
  z.object({
    ...words,
    about: z.object({ did: z.string().max(100), attributeId: z.string().regex(/^[\da-f]{64}$/) }).optional(),
  }),
);

/** An event's metadata. `decision` names a revision in the Trusted Issuers Registry. */
export const eventMetadata = ownFormat(
  'event',
  z.object({
    ...words,
    sha256: z
      .string()
      .regex(/^0x[\da-f]{64}$/)
      .optional(),
    decision: z.object({ revisionId: z.string(), by: z.string() }).optional(),
  }),
);
