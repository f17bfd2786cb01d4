import type { Context } from '@app/workspace/context';
import { invitationStore } from '@app/workspace/stores/invitations';
import type { ScopeEntry } from '@shared/chain';
import type { Identity } from '@shared/identity';
import { splitDidUrl } from '@trust/did/parse';
import type { Authority } from '../accreditations/authority';
import type { IssuerAttribute } from '../accreditations/issuer-attributes';
import { endOf, type FiledTerms } from '../accreditations/read-terms';
import { credentialIdOf } from '../invitations/write-invitation';

/** To the letter: a limit that a body leaves out would be filled in with all that the accreditor may grant. */
const spelledOut = (scope: readonly ScopeEntry[]): string =>
  JSON.stringify(scope.map(({ types, schema, jurisdictions }) => [types, schema, jurisdictions]));

export function isEndedKey({ keys }: Identity, kid: string): boolean {
  const { fragment } = splitDidUrl(kid);
  return !keys.some(({ id, state }) => id === fragment && state === 'active');
}

/** Whether the grantor signed it with a key that it no longer uses. */
export function isSignedWithEndedKey({ identity }: Pick<Authority, 'identity'>, { filed }: IssuerAttribute): boolean {
  return filed?.issuer === identity.did && filed.keyId !== undefined && isEndedKey(identity, filed.keyId);
}

function invitationsOnTerms(context: Context, { did, attributeId }: IssuerAttribute, filed: FiledTerms) {
  return invitationStore(context)
    .madeFor(did)
    .filter((made) => made.inviter === filed.issuer && made.attributeId === attributeId && made.role === filed.role)
    .filter(
      (made) => endOf(made.expires) === endOf(filed.expires) && spelledOut(made.scope) === spelledOut(filed.scope),
    );
}

/** When this workspace first offered the filed terms. The body's own start could be a thief's word. */
export const startOfTerms = (context: Context, held: IssuerAttribute, filed: FiledTerms): string | undefined =>
  invitationsOnTerms(context, held, filed)
    .map(({ created }) => created)
    .sort()[0];

/**
 * Once a key is stolen its signature shows nothing, but this workspace still knows what it offered. The filed terms must
 * be those, as the thief can sign any others under the same id.
 */
export function isAsInvited(context: Context, held: IssuerAttribute, filed: FiledTerms): boolean {
  return invitationsOnTerms(context, held, filed).some(
    ({ id, particulars }) =>
      credentialIdOf(id) === filed.id &&
      (['legalName', 'identifiers', 'decision'] as const).every(
        (field) => String(particulars?.[field]) === String(filed.particulars[field]),
      ),
  );
}
