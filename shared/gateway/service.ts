import { z } from 'zod';
import { Dcql, PresentationDefinition } from './queries';

export const WebUrl = z.url({ protocol: /^https?$/, error: 'give an http or https URL' }).max(2048);

const RedirectUri = z
  .url({ error: 'give an absolute URL' })
  .max(2048)
  .refine((uri) => !/^\s*(javascript|data|vbscript|file|blob):|[#*\s]/i.test(uri), {
    error: 'give the exact address of a page or an app, without a wildcard, a space or a fragment',
  });

/** In place of an issuers list: any issuer will do. */
export const ANY_ISSUER = '*';
/** In place of a list's URL: the gateway's own issuers list. */
export const OWN_LIST = 'local';

export const MAX_KEEP_SECONDS = 30 * 24 * 3600;

const ListUrl = z.union([z.literal(OWN_LIST), WebUrl], { error: `give an http or https URL, or "${OWN_LIST}"` });

const ParticipantsList = z.preprocess(
  (list) => (typeof list === 'string' ? { url: list } : list),
  z.object({ type: z.enum(['ebsi', 'ebsi-v5', 'gaia-x']).default('ebsi'), url: ListUrl }),
);

const V5List = z.strictObject({ type: z.literal('ebsi-v5'), url: WebUrl });
const AnyVersionList = z.union([
  z.strictObject({ type: z.enum(['ebsi', '']).nullish(), url: z.string() }),
  z.strictObject({ type: z.literal('ebsi-v5'), url: z.enum([ANY_ISSUER, OWN_LIST]) }),
]);

// Later releases of FIWARE's verifier write { type, url }.
const IssuersList = z.preprocess(
  (list) => AnyVersionList.safeParse(list).data?.url ?? list,
  z.union([z.literal(ANY_ISSUER), ListUrl, V5List], {
    error: `give an http or https URL, "${OWN_LIST}", "*", or { type: ebsi or ebsi-v5, url }`,
  }),
);

/** A list as one address. One that ends in `/v5` is asked at that version alone. */
export function addressOfList(list: string | { type: string; url: string }): string {
  if (typeof list === 'string') return list;
  return list.type === 'ebsi-v5' && list.url !== OWN_LIST ? `${list.url.replace(/(\/v5)?\/*$/, '')}/v5` : list.url;
}

const EidasConfig = z
  .object({
    enabled: z.boolean().optional(),
    allowedCountries: z.array(z.string().max(64)).optional(),
    requireQualified: z.boolean().optional(),
  })
  .refine(
    ({ enabled, allowedCountries, requireQualified }) => !(enabled ?? (allowedCountries?.length || requireQualified)),
    'the gateway cannot hold issuers to the EU trusted lists: name them in trustedIssuersLists, and remove this',
  );

const AcceptedCredential = z.object({
  type: z.string().min(1).max(255),
  ebsiChain: z.boolean().default(false),
  trustedParticipantsLists: z.array(ParticipantsList).default([]),
  trustedIssuersLists: z.array(IssuersList).default([]),
  holderVerification: z
    .object({ enabled: z.boolean().optional(), claim: z.string().max(255).default('subject') })
    .prefault({}),
  eidasConfig: EidasConfig.optional(),
  requireCompliance: z.boolean().default(false),
  jwtInclusion: z
    .object({
      enabled: z.boolean().default(true),
      fullInclusion: z.boolean().default(false),
      claimsToInclude: z
        .array(z.object({ originalKey: z.string().min(1).max(1024), newKey: z.string().max(255).optional() }))
        .default([]),
    })
    .prefault({}),
  credentialStatus: z
    .object({
      enabled: z.boolean().default(true),
      acceptedPurposes: z.array(z.string().max(64)).default(['revocation', 'suspension']),
      requireStatus: z.boolean().default(false),
    })
    .prefault({}),
});

const Scope = z.object({
  credentials: z.array(AcceptedCredential).min(1, 'name at least one credential type').max(50),
  flatClaims: z.boolean().default(false),
  presentationDefinition: PresentationDefinition.optional(),
  dcql: Dcql.optional(),
});

// Before presentation definitions, a scope was just its list of credentials.
const fromBareList = (scope: unknown): unknown => (Array.isArray(scope) ? { credentials: scope } : scope);

const ScopeName = z
  .string()
  .max(255)
  .regex(/^[^\s,\p{C}]+( [^\s,\p{C}]+)*$/u);

export const ServiceId = z.string().regex(/^[^\s\p{C}]{1,512}$/u, 'give 1 to 512 characters without spaces');

/** What keeps a service's logins safe. FIWARE's configuration service has no place for these. */
export const ClientSettings = z.object({
  redirectUris: z.array(RedirectUri).optional(),
  /** The DIDs that sign for this client. With any, a code is given only against a client assertion. */
  clientDids: z.array(z.string().startsWith('did:').max(2048)).optional(),
  requirePkce: z.boolean().optional(),
  /** Names the service's own URL as the issuer, as strict OpenID Connect discovery demands. */
  ownIssuer: z.boolean().optional(),
  /** How a wallet on the same device learns where to go next: by a 302, or by OpenID4VP's `redirect_uri` member. */
  sameDeviceAnswer: z.enum(['redirect', 'json']).optional(),
  keepPresentationsFor: z.int().min(0).max(MAX_KEEP_SECONDS).optional(),
});

/** An application that lets people or machines log in with credentials. */
export const Service = z.object({
  id: ServiceId,
  defaultOidcScope: z.string().min(1).max(255),
  authorizationType: z.enum(['FRONTEND_V2', 'DEEPLINK']).default('FRONTEND_V2'),
  authorizationPath: z.string().max(2048).optional(),
  allowedOrigins: z.array(z.string().max(2048)).default([]),
  ...ClientSettings.shape,
  oidcScopes: z.record(ScopeName, z.preprocess(fromBareList, Scope), {
    error: ({ code }) =>
      code === 'invalid_key'
        ? 'name a scope in up to 255 characters, without commas, and with single spaces between words'
        : undefined,
  }),
});

export type Service = z.output<typeof Service>;
export type ClientSettings = z.output<typeof ClientSettings>;
export type Scope = z.output<typeof Scope>;
export type AcceptedCredential = z.output<typeof AcceptedCredential>;

export interface KnownService {
  service: Service;
  /** Only those in the database can be changed through the console or the API. */
  source: 'file' | 'remote' | 'database';
  /** What will not work until the operator adds a setting. */
  advice: string[];
}
