import type { InvitedRole, ScopeEntry } from '@shared/chain';
import { dayOf } from '@shared/chain-words';
import { TrustdeskError } from '@shared/errors/index';
import { DAY_MS } from '@shared/time';
import { keysFor } from '@trust/did/document';
import { isoOf, secondsOf } from '@trust/time';
import { EUROPE } from '@trust/vocabulary';
import type { Context } from '../../context';
import { signingKeys } from '../../identities/signers';
import { endOf, warrantsFor, type Authority, type Warrant } from '../authority';
import { assertRegistered, defaultSchema, standardSchema } from './default-schema';
import type { Wish, WishedEntry } from './read-wish';
import { fitScope } from './scope';
import { suspensionSetup, type SuspensionSetup } from './status-entry';

export const USUAL_DAYS: Record<InvitedRole, number> = { root: 5 * 365, tao: 3 * 365, ti: 2 * 365, onboard: 30 };

/** A wish, complete and within the grantor's rights. */
export type Grant = {
  role: InvitedRole;
  scope: ScopeEntry[];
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

export const daysAfter = (start: Date, days: number): string =>
  isoOf(secondsOf(new Date(start.getTime() + days * DAY_MS)));
export const earlier = (a: string, b: string | undefined): string => (b && endOf(b) < endOf(a) ? b : a);

async function freeScope({ judge }: Authority, wishes: readonly WishedEntry[]): Promise<ScopeEntry[]> {
  const scope: ScopeEntry[] = [];
  for (const { types, schema, jurisdictions } of wishes) {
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

function expiryUnder(context: Context, { actor }: Authority, warrant: Warrant, wish: Wish): string {
  const { expires, wholeDay, role } = wish;
  if (!expires) return earlier(daysAfter(context.now(), USUAL_DAYS[role]), warrant.expires);
  if (endOf(expires) <= context.now().getTime()) {
    throw new TrustdeskError('INVALID_INPUT', `The expiry ${dayOf(expires)} is in the past.`);
  }
  const limit = earlier(expires, warrant.expires);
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
  throw new TrustdeskError(
    'KEY_UNSUITABLE',
    `${identity.name} has no ES256 key here that its DID allows to sign credentials.`,
    {
      remedy: 'Add one with `trustdesk did add-key`, or import the key that its DID lists.',
    },
  );
}

/** Under the first of the warrants that covers it. */
export async function resolveGrant(
  context: Context,
  authority: Authority,
  wish: Wish,
  warrants: readonly Warrant[] = warrantsFor(authority, wish.role),
): Promise<Grant> {
  const misfits: string[] = [];
  for (const warrant of warrants) {
    const scope = warrant.scope ? fitScope(warrant.scope, wish.scope) : await freeScope(authority, wish.scope);
    if (!Array.isArray(scope)) {
      misfits.push(scope.misfit);
      continue;
    }
    const onboarding = await standardSchema(authority.judge, 'authorisation');
    const accreditation = scope.length > 0 ? await standardSchema(authority.judge, 'accreditation') : onboarding;
    const expires = expiryUnder(context, authority, warrant, wish);
    return {
      role: wish.role,
      scope,
      expires,
      under: warrant.attributeId,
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
