import { isIP } from 'node:net';
import { z } from 'zod';
import { ClientSettings, MAX_KEEP_SECONDS, Service, WebUrl } from '@shared/gateway/service';
import { likelyMeaning } from './conform';

const YEAR_SECONDS = 365 * 24 * 3600;

const Port = z.int().min(0).max(65_535);
const duration = (fallback: number, least = 1) => z.int().min(least).max(YEAR_SECONDS).default(fallback);
const flag = (fallback: boolean) => z.boolean().default(fallback);
const optionalText = z.string().optional();
const block = <Shape extends z.ZodRawShape>(shape: Shape) => {
  const schema = z.object(shape);
  return schema.prefault({} as z.input<typeof schema>);
};

const PROXY_RANGES = ['loopback', 'linklocal', 'uniquelocal'];
const ProxyAddress = z.string().refine(
  (text) => {
    const [address = '', range] = text.split('/');
    if (range === undefined) return isIP(address) > 0 || PROXY_RANGES.includes(address);
    const bits = isIP(address) === 4 ? 32 : 128;
    return isIP(address) > 0 && (isIP(range) === 4 || (/^[1-9]\d*$/.test(range) && Number(range) <= bits));
  },
  `give an IP address, a range such as 10.0.0.0/8, or one of ${PROXY_RANGES.join(', ')}`,
);

const timeouts = {
  readTimeout: duration(5),
  writeTimeout: duration(10),
  idleTimeout: duration(120),
  shutdownTimeout: duration(5),
};

export const REQUEST_MODES = ['urlEncoded', 'byValue', 'byReference'] as const;
export type RequestMode = (typeof REQUEST_MODES)[number];

export const GAIA_X_POLICY = 'GaiaXComplianceIssuer';

/** Signatures and dates are checked whether or not a policy asks for it. */
const ALWAYS_ENFORCED = [
  'SignaturePolicy',
  'IssuedDateBeforePolicy',
  'ValidFromBeforePolicy',
  'ExpirationDateAfterPolicy',
];

const PolicyMap = z.record(z.string(), z.record(z.string(), z.unknown())).superRefine((policies, { addIssue }) => {
  for (const [name, { registryAddress }] of Object.entries(policies)) {
    if (name === GAIA_X_POLICY) {
      if (!WebUrl.safeParse(registryAddress).success) addIssue(`${name} needs a registryAddress`);
    } else if (likelyMeaning(name, [GAIA_X_POLICY])) addIssue(`${name} is not known: did you mean ${GAIA_X_POLICY}?`);
    else if (!ALWAYS_ENFORCED.includes(name)) {
      addIssue(`${name} cannot be enforced: remove it, and name whom to trust in each service`);
    }
  }
});

const verifier = block({
  did: optionalText,
  tirAddress: optionalText,
  supportedModes: z
    .array(z.enum(REQUEST_MODES))
    .min(1)
    .default([...REQUEST_MODES]),
  sessionExpiry: duration(300),
  tirCacheExpiry: duration(30, 0),
  tilCacheExpiry: duration(30, 0),
  validationMode: z.enum(['none', 'combined', 'jsonLd', 'baseContext']).default('none'),
  acceptUnreadSchemas: flag(false),
  keyAlgorithm: z.enum(['RS256', 'ES256']).default('RS256'),
  generateKey: flag(true),
  keyPath: optionalText,
  jwtExpiration: duration(30),
  authorizationEndpoint: optionalText,
  statusListCacheExpiry: duration(30, 0),
  statusListHttpTimeout: duration(10),
  policies: block({
    default: PolicyMap.default({}),
    credentialTypeSpecific: z.record(z.string(), PolicyMap).default({}),
  }),
  clientIdentification: block({
    id: optionalText,
    keyPath: optionalText,
    requestKeyAlgorithm: z.enum(['ES256', 'ES384', 'RS256', 'PS256', 'EdDSA']).optional(),
    certificatePath: optionalText,
    kid: optionalText,
  }),
  refreshToken: block({
    enabled: flag(false),
    expiration: duration(2880),
    cleanupInterval: duration(60, 0),
    hashSalt: optionalText,
  }),
  clients: z.record(z.string(), ClientSettings).default({}),
  allowedHosts: z.array(z.string().max(2048)).default(['*']),
  tokenGrant: block({
    requireAudience: flag(true),
    maxAge: duration(3600, 0),
    singleUse: flag(true),
    matchQueries: flag(true),
  }),
  logins: block({
    keepFor: duration(7 * 24 * 3600, 0),
    keepPresentationsFor: z.int().min(0).max(MAX_KEEP_SECONDS).default(0),
  }),
});

/** `server.yaml`: every key of FIWARE's VCVerifier, and ours. */
export const GatewaySettings = z.object({
  version: z.literal(1, 'this file is for a newer Trustdesk; update Trustdesk to use it').default(1),
  server: block({
    host: WebUrl.refine((url) => !/[?#@]/.test(url), 'give a base URL without a user, query or fragment').optional(),
    port: Port.optional(),
    address: optionalText,
    trustProxy: z.array(ProxyAddress).default([]),
    bodyLimit: z
      .int()
      .min(1024)
      .max(64 * 1024 * 1024)
      .default(1024 * 1024),
    rateLimit: z.int().min(0).default(600),
    tokenRateLimit: z.int().min(0).default(0),
    templateDir: optionalText,
    staticDir: optionalText,
    ...timeouts,
  }),
  logging: block({
    level: z.enum(['DEBUG', 'INFO', 'WARN', 'ERROR']).default('INFO'),
    jsonLogging: flag(true),
    logRequests: flag(true),
    pathsToSkip: z.array(z.string()).default([]),
    disableCaller: flag(false),
  }),
  verifier: verifier.refine(
    ({ generateKey, keyPath }) => generateKey || keyPath,
    'with generateKey: false, give a keyPath',
  ),
  m2m: block({
    authEnabled: flag(false),
    keyPath: optionalText,
    credentialPath: optionalText,
    clientId: optionalText,
    verificationMethod: z.string().default('JsonWebKey2020'),
    signatureType: z.enum(['JsonWebSignature2020']).default('JsonWebSignature2020'),
    keyType: z.enum(['RSAPS256', 'RSARS256']).default('RSAPS256'),
  }),
  elsi: block({
    enabled: flag(false),
    trustAnchors: z.array(z.string()).default([]),
    validationEndpoint: block({
      host: WebUrl.optional(),
      validationPath: z.string().default('/validateSignature'),
      healthPath: z.string().default('/q/health/ready'),
    }),
  }),
  configRepo: block({
    services: z.array(Service).default([]),
    configEndpoint: WebUrl.optional(),
    updateInterval: duration(30),
    mayDisable: z.array(z.enum(['holderVerification', 'credentialStatus'])).default([]),
  }),
  configServer: block({ enabled: flag(false), port: Port.default(8090), address: optionalText, ...timeouts }),
  issuersList: block({
    basePath: z
      .string()
      .regex(/^\/[\w./~-]*$/, 'give a path that begins with /')
      .default('/'),
    managementPort: Port.optional(),
    managementAddress: optionalText,
  }),
  issuer: block({
    name: z.string().max(200).optional(),
    onBehalfOf: z
      .array(z.string().regex(/^did:ebsi:z\w+$/, 'give the did:ebsi of an accreditor'))
      .max(20)
      .default([]),
    takeRequests: flag(true),
    requestExpiry: duration(14 * 24 * 3600, 60),
    maxWaiting: z.int().min(1).default(1000),
    presentations: z.record(z.string(), z.array(z.string().max(200)).max(10)).default({}),
    redirectUris: z.array(z.string().max(2048)).default([]),
    allowedHosts: z.array(z.string().max(2048)).default(['*']),
  }),
  metrics: block({ enabled: flag(true) }),
  database: block({
    url: optionalText,
    type: z.enum(['postgres', 'mysql', 'sqlite']).optional(),
    host: z.string().default('localhost'),
    port: Port.optional(),
    name: optionalText,
    user: optionalText,
    password: optionalText,
    sslMode: z.string().default('disable'),
  }),
});

export type GatewaySettings = z.output<typeof GatewaySettings>;
