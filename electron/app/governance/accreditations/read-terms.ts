import type { Context } from '@app/workspace/context';
import { referencesOf, registeredSchemaId } from '@ebsi/references';
import type { InvitedRole, ScopeEntry } from '@shared/chain';
import type { Particulars } from '@shared/names';
import { readFiledBody } from '@trust/chain/filed-body';
import { isSelfAttestation } from '@trust/chain/rules';
import { isoOf } from '@trust/time';
import { roleOf as conferredRole, TYPES, withoutBaseTypes } from '@trust/vocabulary';
import { roleOf } from './registry-calls';

/** An accreditation or an authorisation, in the words of the forms. Nothing in it is verified. */
export interface FiledTerms {
  token: string;
  id?: string;
  issuer: string;
  subject: string;
  role?: InvitedRole;
  /** Shaped like what the Support Office files for itself. */
  isSelfAttestation: boolean;
  scope: ScopeEntry[];
  particulars: Particulars;
  /** The `kid` of its signature. */
  keyId?: string;
  reservedAttributeId?: string;
  /** References to the issuer's attributes that it rests on. */
  cited: string[];
  issuedAt?: string;
  expires?: string;
}

/** The attributes that it may belong under. On Core it states a salt, though other tools may state the id itself. */
export function attributeIdsNamed({ network }: Context, { subject, reservedAttributeId }: FiledTerms): string[] {
  if (!reservedAttributeId) return [];
  return [referencesOf(network).attributeIdOf(subject, reservedAttributeId), reservedAttributeId];
}

export function readTerms(token: string, did?: string): FiledTerms | undefined {
  const body = readFiledBody(token, did);
  if (!body?.issuer || !body.holder) return undefined;
  const { id, issuer, holder: subject, types, grants, cited, issuedAt, validity } = body;
  return {
    token,
    id,
    issuer,
    subject,
    cited,
    role: roleOf(conferredRole(types)) ?? (types.includes(TYPES.onboarding) ? 'onboard' : undefined),
    isSelfAttestation: isSelfAttestation(body),
    scope: grants.map(({ schemaId, types: granted, jurisdictions }) => ({
      types: withoutBaseTypes(granted),
      schema: registeredSchemaId(schemaId),
      jurisdictions,
    })),
    reservedAttributeId: body.reservedAttributeId,
    particulars: body.particulars,
    keyId: body.keyId,
    issuedAt: issuedAt === undefined ? undefined : isoOf(issuedAt),
    expires: validity.until && isoOf(validity.until.seconds),
  };
}

export const endOf = (expires: string | undefined): number => (expires ? Date.parse(expires) : Number.MAX_SAFE_INTEGER);
