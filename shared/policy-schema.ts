import { z } from 'zod';
import { isCertificateSubject, type Requirement, type TrustPolicy } from './policy';

const Identifier = z.string().regex(/^\w+:[!-~]{1,2040}$/, 'Give a DID, or the URL of an SD-JWT issuer');
const Issuer = z
  .string()
  .refine(
    (text) => Identifier.safeParse(text).success || isCertificateSubject(text),
    "Give a DID, the URL of an SD-JWT issuer, or a certificate's subject as a report shows it",
  );
const Address = z
  .string()
  .trim()
  // The URL parser drops line breaks, and would join two addresses into one.
  .regex(/^[^\r\n]*$/, 'Give one address')
  .pipe(z.url({ protocol: /^https?$/, error: 'Give a full http or https address' }).max(2048))
  .refine((url) => !/^\w+:\/\/[^/]*@/.test(url), 'Leave the user name and password out');

const kind = <Kind extends Requirement['kind'], Shape extends z.ZodRawShape>(name: Kind, shape: Shape) =>
  z.strictObject({ kind: z.literal(name), ...shape });

const RequirementSchema = z.discriminatedUnion('kind', [
  kind('ebsi-chain', { orCertificate: z.boolean().optional(), whenIssued: z.boolean().optional() }),
  kind('pinned-issuers', { issuers: z.array(Issuer).min(1, 'Name at least one issuer').max(10_000) }),
  kind('participants', {
    lists: z
      .array(z.strictObject({ type: z.enum(['ebsi', 'gaia-x']), url: Address }))
      .min(1, 'Name at least one list')
      .max(16),
  }),
  kind('issuers-list', { urls: z.array(Address).min(1, 'Name at least one list').max(16) }),
  kind('compliance-issuer', { url: Address }),
  kind('compliance-credential', { issuers: z.array(Identifier).max(100).default([]) }),
  kind('eidas-certificate', {}),
  kind('trusted-certificate', {}),
  kind('status-entry', {}),
  kind('any-issuer', {}),
]);

const Rule = z.strictObject({
  types: z.array(z.string().trim().min(1).max(500)).min(1, 'Name a credential type, or *').max(100),
  require: z
    .array(RequirementSchema)
    .max(16)
    .refine(
      (requirements) => requirements.some((one) => one.kind !== 'status-entry'),
      'Say whom to trust. If a good signature is enough, require any-issuer',
    ),
  holder: z
    .discriminatedUnion('by', [
      z.strictObject({ by: z.literal('subject') }),
      z.strictObject({ by: z.literal('claim'), claim: z.string().trim().min(1, 'Name the claim').max(500) }),
      z.strictObject({ by: z.literal('none') }),
    ])
    .optional(),
});

export const PolicyName = z
  .string()
  .trim()
  .normalize()
  .regex(/^[\p{L}\p{N}][\p{L}\p{M}\p{N} _.-]{0,63}$/u, 'Use up to 64 letters, digits, spaces, dots and dashes');

/** Unknown fields are refused: a misspelt restriction must not be dropped in silence. */
export const PolicySchema = z.strictObject({
  version: z.literal(1, 'This version of Trustdesk reads version 1'),
  name: PolicyName,
  description: z.string().max(1000).optional(),
  rules: z.array(Rule).min(1, 'Add at least one rule').max(200),
  trustAnchors: z.array(z.string().max(1_000_000)).max(1000).optional(),
  trustedLists: z.boolean().optional(),
  validationService: Address.optional(),
}) satisfies z.ZodType<TrustPolicy>;
