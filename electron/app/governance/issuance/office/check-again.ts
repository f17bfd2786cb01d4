import { AUTH_PATH, hasTypes, kindOfRole, PROOF_TYPE, roleIn } from '@app/gateway/issuance/kinds';
import {
  checkAudience,
  checkTimes,
  BadMessage,
  freshVerifier,
  openMessage,
  signerOf,
  signingKeyAmong,
} from '@app/gateway/issuance/messages';
import { fetchKeys, liesUnder } from '@app/gateway/issuance/reach';
import { MAX_PRESENTATION_LENGTH, type ListedRequest, type NamedJwk } from '@app/gateway/issuance/records';
import { madeOffers, type MadeOffer } from '@app/gateway/issuance/stores';
import { named } from '@app/mirror/names/named';
import type { Context } from '@app/workspace/context';
import { fingerprintOf } from '@keys/fingerprint';
import { nameOf } from '@shared/chain-words';
import { messageOf, TrustdeskError } from '@shared/errors/index';
import type { ProofCheck } from '@shared/issuance';
import { isLoopback } from '@shared/network';
import { CHAIN_ONLY_POLICY } from '@shared/policy';
import { stringsOf, valueAt } from '@trust/json';
import type { Jws } from '@trust/jws/decode';
import { withoutBaseTypes } from '@trust/vocabulary';
import { isExpected } from './answer';

const pass = (message: string): ProofCheck => ({ status: 'pass', message });
const unknown = (message: string): ProofCheck => ({ status: 'unknown', message });
const fail = (message: string): ProofCheck => ({ status: 'fail', message });

export interface Examination {
  checks: ProofCheck[];
  /** Why a credential that it presented could not be judged. */
  undetermined?: string;
  fingerprint?: string;
  offer?: MadeOffer;
}

export interface CheckOptions {
  /** The management address, if the request came from a gateway elsewhere. */
  gateway?: string;
  /** How many other requests name the same unregistered DID with another key or wallet. */
  rivals: number;
  /** Whether the applicant's own host may be asked, which tells it that someone is looking. */
  mayContact: boolean;
}

async function faultsOf(what: string, checks: () => Promise<ProofCheck[]>): Promise<ProofCheck[]> {
  try {
    return await checks();
  } catch (error) {
    if (error instanceof BadMessage) return [fail(`${what} ${error.message}.`)];
    throw error;
  }
}

function checkOffer(context: Context, { offerId, applicant, kind }: ListedRequest): Examination {
  const offer = offerId === undefined ? undefined : madeOffers(context).find(offerId);
  if (!offerId) return { checks: [] };
  const name = `the offer ${offerId.slice(0, 8)}`;
  if (!offer) return { checks: [unknown(`It cites ${name}, which this workspace did not make, or has withdrawn.`)] };
  if ((offer.holder ?? offer.to ?? applicant) !== applicant || !offer.kinds.some(({ id }) => id === kind.id))
    return { checks: [fail(`It cites ${name}, which is for another DID or another credential.`)] };
  return { offer, checks: [pass(`It takes up ${name}, which this workspace made.`)] };
}

async function checkKeySet(context: Context, { client }: ListedRequest, jws: Jws, key: NamedJwk, mayContact: boolean) {
  const { id = '', jwksUri = '' } = client ?? {};
  if (jws.payload.iss !== id || !liesUnder(jwksUri, id))
    throw new BadMessage('does not name the wallet that the gateway says sent it');
  if (!mayContact) return { status: 'skipped' as const, message: `The gateway found that key at ${jwksUri}.` };
  try {
    const published = await signingKeyAmong(jws, await fetchKeys(context, jwksUri));
    return published?.x === key.x
      ? pass(`${jwksUri} publishes that key.`)
      : fail(`${jwksUri} does not publish that key.`);
  } catch (error) {
    if (!(error instanceof TrustdeskError)) throw error;
    return unknown(`The key could not be looked up again at ${jwksUri}. ${messageOf(error)}`);
  }
}

async function checkProof(context: Context, request: ListedRequest, offer: MadeOffer | undefined, facts: CheckOptions) {
  const { applicant, kind, key } = request;
  const jws = openMessage(request.proof);
  if (jws.header.typ !== PROOF_TYPE) throw new BadMessage('is not the proof of a credential request');
  checkAudience(jws, request.audience);
  checkTimes(jws, new Date(request.createdAt), 'iat');
  const mayBeNew = (offer?.kinds ?? [kind]).some(({ role }) => role === 'onboard');
  const keys = offer?.keys ?? (key ? [key] : []);
  const newcomer = { basis: offer?.keys ? 'card' : 'jwks', keys } as const;
  const signer = await signerOf(context, jws, mayBeNew ? newcomer : undefined);
  if (signer.did !== applicant) throw new BadMessage('is signed by another DID than the applicant');
  if (signer.basis === 'did') return [pass('It holds the key that its DID is made of. That does not say who it is.')];
  if (!signer.key) {
    if (kind.role === 'onboard') throw new BadMessage('asks to onboard a DID that has been registered since');
    return [pass('It signed with a key that the DID Registry lists for its DID.')];
  }
  if (offer?.keys) return [pass('It signed with a key on the card that the offer was made to.')];
  return [
    unknown(
      `Its DID is not registered, so anyone could name it. Ask by another channel whether its signing key is ${fingerprintOf(signer.key)}.`,
    ),
    ...(request.basis === 'jwks' ? [await checkKeySet(context, request, jws, signer.key, facts.mayContact)] : []),
    ...(facts.rivals > 0
      ? [unknown('Another request names the same DID with another key or wallet. One of them is not its owner.')]
      : []),
    ...(!offer?.holder && (await isExpected(context, applicant))
      ? [unknown('This DID has been invited already. Whoever registers it also gets what was granted then.')]
      : []),
  ];
}

/** The presentation may have expired while it waited, so it is its credentials that must be valid today. */
async function checkPresentation(context: Context, { applicant, audience }: ListedRequest, presentation: string) {
  const jws = openMessage(presentation, MAX_PRESENTATION_LENGTH);
  checkAudience(jws, audience + AUTH_PATH);
  if ((await signerOf(context, jws)).did !== applicant)
    throw new BadMessage('is signed by another DID than the applicant');
  const verifier = await freshVerifier(context);
  const checks: ProofCheck[] = [];
  for (const token of stringsOf(valueAt(jws.payload, 'vp.verifiableCredential'))) {
    const report = await verifier.verify(token, { now: context.now(), policy: CHAIN_ONLY_POLICY });
    const { verdict, subject, types, issuer = '', summary } = report;
    const shown = `It presented a ${withoutBaseTypes(types).join(' + ')} from ${nameOf(named(context, issuer))}`;
    if (subject !== applicant) checks.push(fail(`${shown}, which is somebody else's.`));
    else if (verdict === 'valid') checks.push(pass(`${shown}, which is valid.`));
    else checks.push((verdict === 'invalid' ? fail : unknown)(`${shown}. ${summary}`));
  }
  return checks;
}

function checkFrame({ kind, audience }: ListedRequest, { gateway }: CheckOptions): ProofCheck[] {
  const role = roleIn(kind.types);
  const isCoherent = kind.role === role && (!role || hasTypes(kindOfRole(role), kind.types));
  // A tunnel has another address than the public one, so only a gateway that is reached by name can be compared.
  const isElsewhere = gateway && !isLoopback(gateway) && gateway !== audience;
  return [
    ...(isCoherent ? [] : [fail('The role that it asks for does not fit its types.')]),
    ...(isElsewhere ? [unknown(`Its proof was made for ${audience}, and this gateway is managed at ${gateway}.`)] : []),
  ];
}

/** A gateway on a server may be in other hands, so its word counts for nothing that a signature can show. */
export async function checkAgain(context: Context, request: ListedRequest, facts: CheckOptions): Promise<Examination> {
  const { offer, checks: offered } = checkOffer(context, request);
  const { presentation, key } = request;
  const presented = presentation
    ? await faultsOf('Its presentation', () => checkPresentation(context, request, presentation))
    : [];
  const checks = [
    ...checkFrame(request, facts),
    ...offered,
    ...(await faultsOf('Its proof', () => checkProof(context, request, offer, facts))),
    ...presented,
  ];
  const isSound = checks.every(({ status }) => status !== 'fail');
  const undetermined = presented.find(({ status }) => status === 'unknown')?.message;
  return { checks, offer, undetermined, fingerprint: isSound && key && !offer?.keys ? fingerprintOf(key) : undefined };
}
