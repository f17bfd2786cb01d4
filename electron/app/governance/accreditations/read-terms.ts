import type { Context } from '@app/workspace/context';
import { referencesOf, registeredSchemaId } from '@ebsi/references';
import type { InvitedRole, ScopeEntry } from '@shared/chain';
import type { Particulars } from '@shared/names';
import { statedAttributeId, type Credential } from '@trust/formats/credential';
import { openJwt } from '@trust/formats/jwt';
import { textOf } from '@trust/json';
import { tryDecodeJws } from '@trust/jws/decode';
import { readParticulars } from '@trust/particulars';
import { normaliseAttributeId } from '@trust/references';
import { isoOf } from '@trust/time';
import { roleOf as conferredRole, TYPES, withoutBaseTypes } from '@trust/vocabulary';
import { roleOf } from './registry-calls';

/** What an accreditation or an authorisation says. Nothing in it is verified. */
export interface Terms {
  token: string;
  id?: string;
  issuer: string;
  subject: string;
  role?: InvitedRole;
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

export function credentialIn(token: string): Credential | undefined {
  try {
    const opened = openJwt(token);
    return opened.kind === 'credential' ? opened.credential : undefined;
  } catch {
    return undefined;
  }
}

/** The attributes that it may belong under. On Core it states a salt, though other tools may state the id itself. */
export function attributeIdsNamed({ network }: Context, { subject, reservedAttributeId }: Terms): string[] {
  if (!reservedAttributeId) return [];
  return [referencesOf(network).attributeIdOf(subject, reservedAttributeId), reservedAttributeId];
}

export function readTerms(token: string): Terms | undefined {
  const credential = token === '' ? undefined : credentialIn(token);
  const [subject] = credential?.holders ?? [];
  if (!credential?.issuer || !subject) return undefined;
  const { id, issuer, types, grants, cited, issuedAt, validity } = credential;
  return {
    token,
    id,
    issuer,
    subject,
    role: roleOf(conferredRole(types)) ?? (types.includes(TYPES.onboarding) ? 'onboard' : undefined),
    scope: grants.map(({ schemaId, types: granted, jurisdictions }) => ({
      types: withoutBaseTypes(granted),
      schema: registeredSchemaId(schemaId),
      jurisdictions,
    })),
    reservedAttributeId: normaliseAttributeId(textOf(statedAttributeId(credential, subject)) ?? ''),
    particulars: readParticulars(credential.subjects[0]),
    keyId: textOf(tryDecodeJws(token)?.header.kid),
    cited,
    issuedAt: issuedAt === undefined ? undefined : isoOf(issuedAt),
    expires: validity.until && isoOf(validity.until.seconds),
  };
}
