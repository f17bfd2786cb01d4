import { z } from 'zod';

/** As lenient as the list that this one replaces, where a DID is three parts and the first is `did`. */
export const ListedDid = z
  .string({ error: 'give a DID' })
  .max(768)
  .regex(/^did:[^:\s\p{C}]+:[^\s\p{C}]+$/u, 'give a DID, such as did:web:example.org');

const Instant = z
  .string()
  .overwrite((text) =>
    text
      .trim()
      .toUpperCase()
      .replace(' ', 'T')
      .replace(/([+-]\d\d)(\d\d)$/, '$1:$2'),
  )
  .pipe(z.iso.datetime({ offset: true, error: 'give a time with its zone, such as 2027-01-01T00:00:00Z' }));

const ClaimRule = z
  .object({
    // With a stray space, the rule would limit a claim that no credential has.
    name: z.string().trim().min(1).max(255).optional(),
    path: z.string().trim().min(1).max(1024).optional(),
    allowedValues: z.array(z.unknown()).max(1000).default([]),
  })
  .refine(({ name, path }) => name !== undefined || path !== undefined, 'give a name or a path');

const ScopeText = z
  .string({ error: 'a scope is required' })
  .max(255)
  .regex(/^(?=.*\S)\P{C}+$/u, 'a scope is required');

/** What granted a permission, such as an order, and can take it back. Without a type it is another grant than with one. */
export const Grant = z.object({ scope: ScopeText, scopeType: ScopeText.optional() });

const Permission = z
  .object({
    credentialsType: z.string({ error: 'give the credential type' }).trim().min(1).max(255),
    validFor: z
      .object({ from: Instant.optional(), to: Instant.optional() })
      .refine(({ from, to }) => !from || !to || !(Date.parse(from) > Date.parse(to)), '"from" is later than "to"')
      .optional(),
    claims: z.array(ClaimRule).max(200).default([]),
    ...Grant.partial().shape,
  })
  .refine(({ scope, scopeType }) => scope !== undefined || scopeType === undefined, 'a scope type requires a scope');

export const MAX_PERMISSIONS = 1000;

/** One entry of the Trusted Issuers List: who may issue what, when, and with which values. */
export const ListedIssuer = z.object({
  did: ListedDid,
  credentials: z.array(Permission).max(MAX_PERMISSIONS).default([]),
});

export type ListedIssuer = z.output<typeof ListedIssuer>;
export type Permission = z.output<typeof Permission>;
export type Grant = z.output<typeof Grant>;

/** With no scope: whether it is managed directly. */
export const isGrantedBy = (permission: Permission, { scope, scopeType }: Partial<Grant>): boolean =>
  permission.scope === scope && permission.scopeType === scopeType;

export const isDirect = (permission: Permission): boolean => isGrantedBy(permission, {});

export const describeGrant = ({ scope, scopeType }: Partial<Grant>): string =>
  scopeType ? `${scope} (${scopeType})` : `${scope}`;

export function validityOf({ validFor }: Pick<Permission, 'validFor'>, now: Date): 'future' | 'current' | 'ended' {
  if (validFor?.from && now.getTime() < Date.parse(validFor.from)) return 'future';
  return validFor?.to && now.getTime() > Date.parse(validFor.to) ? 'ended' : 'current';
}
