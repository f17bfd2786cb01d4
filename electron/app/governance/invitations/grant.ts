import type { InvitedRole, ScopeEntry } from '@shared/chain';
import type { Change } from '@shared/review';
import { multibaseSchemaId } from '@trust/schemas/ids';
import type { SuspensionSetup } from '../status/suspension-entry';

/** A request, complete and within the grantor's rights. */
export type Grant = {
  role: InvitedRole;
  scope: ScopeEntry[];
  /** Set only where a term is signed again. Any other begins when it is signed. */
  starts?: string;
  expires: string;
  /** The grantor's own attribute, which the credentials cite. */
  under: string;
  /** The grantor's key that signs them. */
  keyId: string;
  /** The schemas of the credentials that carry the grant. */
  schemas: { accreditation: string; onboarding: string };
  /** What gives the accreditation a status entry. It is no part of an invitation's order. */
  suspension?: SuspensionSetup;
};

export function schemaChanges({ scope }: Grant): Change[] {
  return scope.map(({ types, schema }) => ({
    subject: `Schema of ${types.join(', ')}`,
    after: multibaseSchemaId(schema),
  }));
}
