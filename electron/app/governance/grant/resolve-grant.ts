import { signingKeys } from '@app/signing/identities/signers';
import type { Context } from '@app/workspace/context';
import type { InvitedRole, ScopeEntry } from '@shared/chain';
import { dayOf } from '@shared/chain-words';
import { TrustdeskError } from '@shared/errors/index';
import { DAY_MS } from '@shared/time';
import { keysFor } from '@trust/did/document';
import { isoOf, secondsOf } from '@trust/time';
import { EUROPE } from '@trust/vocabulary';
import { accreditationsFor, type Authority, type ValidAccreditation } from '../accreditations/authority';
import { assertRegistered, defaultSchema, standardSchema } from '../accreditations/default-schema';
import type { GrantRequest, RequestedScope } from '../accreditations/grant-request';
import { endOf } from '../accreditations/read-terms';
import { fitScope } from '../accreditations/scope';
import { lacksKey } from '../documents/own-document';
import type { Grant } from '../invitations/grant';
import { suspensionSetup } from './status-entry';

export const USUAL_DAYS: Record<InvitedRole, number> = { root: 5 * 365, tao: 3 * 365, ti: 2 * 365, onboard: 30 };

export const daysAfter = (start: Date, days: number): string =>
  isoOf(secondsOf(new Date(start.getTime() + days * DAY_MS)));
export const earlier = (a: string, b: string | undefined): string => (b && endOf(b) < endOf(a) ? b : a);

async function freeScope({ judge }: Authority, wantedGrants: readonly RequestedScope[]): Promise<ScopeEntry[]> {
  const scope: ScopeEntry[] = [];
  for (const { types, schema, jurisdictions } of wantedGrants) {
    if (schema) await assertRegistered(judge, schema);
    const bySchema = new Map<string, string[]>(schema ? [[schema, types]] : []);
    for (const type of schema ? [] : types) {
      const id = await defaultSchema(judge, type);
      bySchema.set(id, [...(bySchema.get(id) ?? []), type]);
    }
    const where = jurisdictions.length > 0 ? jurisdictions : [EUROPE];
    for (const [id, ofSchema] of bySchema) scope.push({ types: ofSchema, schema: id, jurisdictions: where });
  }
  return scope;
}

function expiryUnder(context: Context, { actor }: Authority, parent: ValidAccreditation, wanted: GrantRequest): string {
  const { expires, wholeDay, role } = wanted;
  if (!expires) return earlier(daysAfter(context.now(), USUAL_DAYS[role]), parent.expires);
  if (endOf(expires) <= context.now().getTime()) {
    throw new TrustdeskError('INVALID_INPUT', `The expiry ${dayOf(expires)} is in the past.`);
  }
  const limit = earlier(expires, parent.expires);
  if (limit === expires || (wholeDay && dayOf(limit) === dayOf(expires))) return limit;
  throw new TrustdeskError(
    'GRANT_NOT_PERMITTED',
    `The trust that ${actor.name} passes on ends on ${dayOf(limit)}, so nothing it grants can last until ${dayOf(expires)}.`,
    { remedy: `Choose ${dayOf(limit)} or earlier, or leave the expiry out.` },
  );
}

/** EBSI's Authorisation API takes only ES256 credentials. Without such a key, nothing should be reserved either. */
async function accreditingKey({ identity, judge }: Authority): Promise<string> {
  const answer = await judge.evidence.didDocument(identity.did);
  if (answer.state === 'unavailable') throw new TrustdeskError('CHAIN_UNAVAILABLE', answer.reason);
  const allowed = answer.state === 'found' ? keysFor(answer.value, 'assertionMethod') : [];
  const key = signingKeys(identity).find(
    ({ id, algorithm }) => algorithm === 'ES256' && allowed.some((listed) => listed.id === `${identity.did}#${id}`),
  );
  if (key) return key.id;
  throw lacksKey(`${identity.name} has no ES256 key here that its DID allows to sign credentials.`);
}

/** Under the first of the grantor's accreditations that covers it. */
export async function resolveGrant(
  context: Context,
  authority: Authority,
  wanted: GrantRequest,
  accreditations: readonly ValidAccreditation[] = accreditationsFor(authority, wanted.role),
): Promise<Grant> {
  const misfits: string[] = [];
  for (const parent of accreditations) {
    const scope = parent.scope ? fitScope(parent.scope, wanted.scope) : await freeScope(authority, wanted.scope);
    if (!Array.isArray(scope)) {
      misfits.push(scope.misfit);
      continue;
    }
    const onboarding = await standardSchema(authority.judge, 'authorisation');
    const accreditation = scope.length > 0 ? await standardSchema(authority.judge, 'accreditation') : onboarding;
    const expires = expiryUnder(context, authority, parent, wanted);
    return {
      role: wanted.role,
      scope,
      expires,
      under: parent.attributeId,
      keyId: authority.signsWith ?? (await accreditingKey(authority)),
      schemas: { accreditation, onboarding },
      suspension: scope.length > 0 ? await suspensionSetup(context, authority) : undefined,
    };
  }
  const others = misfits.length > 1 ? ' None of its other accreditations covers all of it either.' : '';
  throw new TrustdeskError(
    'GRANT_NOT_PERMITTED',
    `The accreditation of ${authority.actor.name} ${misfits[0]}.${others}`,
  );
}
