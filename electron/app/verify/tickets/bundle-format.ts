import { z } from 'zod';
import { BUNDLE_FORMAT } from '@shared/bundles';
import { SERVICES, type ApiVersions } from '@shared/network';
import { PolicySchema } from '@shared/policy-schema';
import { EVIDENCE_SOURCES } from '@shared/report';

export const BUNDLE_VERSION = 1;
export const BUNDLE_LIMITS = { tokens: 100, bytes: 64 * 1024 * 1024 };

const Time = z.iso.datetime();
const Stated = z.string().optional();
const provenance = {
  source: z.enum(EVIDENCE_SOURCES),
  obtainedAt: z.string(),
  historical: z.boolean().optional(),
};

const Answer = z.discriminatedUnion('state', [
  z.object({ state: z.literal('found'), value: z.unknown(), ...provenance }),
  z.object({ state: z.literal('absent'), ...provenance }),
  z.object({
    state: z.literal('answered'),
    status: z.int(),
    body: z.string(),
    isFromAnyHost: z.literal(true).optional(),
    ...provenance,
  }),
  z.object({ state: z.literal('not-allowed'), host: z.string() }),
  z.object({ state: z.literal('unavailable'), reason: z.string() }),
]);

/** Whatever is not named here, such as a private key, is dropped on the way in and on the way out. */
export const BundledOptions = z.object({
  now: Time,
  at: Time.optional(),
  atIssue: z.boolean().optional(),
  audience: Stated,
  nonce: Stated,
  requestNote: Stated,
  responseUri: Stated,
  origin: Stated,
  keyThumbprint: Stated,
  encryptionInfo: Stated,
  sessionTranscript: Stated,
});

const Versions = z.custom<ApiVersions>(
  (value) => z.record(z.enum(Object.keys(SERVICES)), z.string()).safeParse(value).success,
);

const Place = z.object({
  name: z.string(),
  baseUrl: z.string(),
  versions: Versions,
  nodes: z.array(z.string()).optional(),
});

export const Bundle = z.object({
  format: z.literal(BUNDLE_FORMAT),
  version: z.literal(BUNDLE_VERSION),
  madeAt: Time,
  madeWith: z.string(),
  /** Under these names the intake finds the tokens, and none of the evidence, when the bundle is verified as a file. */
  credentials: z
    .array(
      z.object({
        source: z.string(),
        credential: z.string(),
        options: BundledOptions,
        usedDecryptKey: z.boolean(),
        verdict: z.string(),
        code: Stated,
      }),
    )
    .min(1)
    .max(BUNDLE_LIMITS.tokens),
  policy: PolicySchema,
  network: Place.extend({
    pinnedRoots: z.array(z.string()),
    supportOffice: Stated,
    otherNetworks: z.array(Place),
  }),
  snapshot: z.looseObject({ provenance: z.string() }).optional(),
  evidence: z.array(z.object({ question: z.array(z.unknown()), answer: Answer })),
});

export type Bundle = z.infer<typeof Bundle>;
