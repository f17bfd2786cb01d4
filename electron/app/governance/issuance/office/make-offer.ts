import { randomUUID } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { z } from 'zod';
import { kindOfRole, kindOfTypes } from '@app/gateway/issuance/kinds';
import { offerLinks } from '@app/gateway/issuance/offer-links';
import type { OfferRecord, OfferTerms, Presence } from '@app/gateway/issuance/records';
import { madeOffers } from '@app/gateway/issuance/stores';
import { resolveParty } from '@app/signing/identities/resolve-party';
import { propose } from '@app/signing/jobs/propose';
import { actionStep } from '@app/signing/proposal';
import { teamsOver } from '@app/signing/teams/teams';
import { service, type Context, type Task } from '@app/workspace/context';
import { ensureDemoIdentities, findIdentity, knownIdentity } from '@app/workspace/stores/identities';
import type { issuanceApi } from '@shared/api/issuance';
import { requiredFor } from '@shared/approvals';
import { nameAndDid } from '@shared/chain-words';
import { TrustdeskError } from '@shared/errors/index';
import type { Party } from '@shared/identity';
import { describeRequest, type Kind, type OfferLinks } from '@shared/issuance';
import { isLoopback } from '@shared/network';
import type { Actor } from '@shared/review';
import { isoOf, secondsOf } from '@trust/time';
import { readTypes } from '../../credentials/issuing-rights';
import { readInvitee } from '../../grant/invitee';
import { revokedSoFar } from '../revoked-since';
import { readWrittenTerms } from '../terms';
import { managedOffice, officeAt, type Office } from './office';
import { previewCredential, previewGrant, type Preview } from './preview';

type Input = z.output<(typeof issuanceApi)['issuance.offer']['input']>;

export type OfferOrder = {
  offer: Omit<OfferRecord, 'createdAt' | 'expiresAt'>;
  terms: OfferTerms;
  seconds: number;
  url: string;
  gateway?: string;
};

/** Whoever has a link and its PIN gets the credential, so neither is written to the workspace. */
const madeLinks = service(() => new LRUCache<string, OfferLinks>({ max: 50 }));

/** An identity of this workspace, or else the one that a gateway elsewhere keeps for itself. */
export function signingActor(context: Context, office: Office, own: Actor | undefined, as = own?.did) {
  if (as === undefined)
    throw new TrustdeskError('ISSUER_NOT_SERVED', 'The gateway has no identity. Name one with --as.');
  const isGateways = own && [own.did, own.name].includes(as) && !findIdentity(context, as);
  if (office.gateway && isGateways) return { actor: own, isHere: false };
  const { did, name } = knownIdentity(context, as);
  return { actor: { did, name }, isHere: true };
}

async function kindsOf(
  context: Context,
  { role, types }: OfferTerms,
  to: Party | undefined,
  task: Task,
): Promise<Kind[]> {
  if (!role) return [kindOfTypes(readTypes(types))];
  const isRegistered = to !== undefined && (await readInvitee(context, to, task)).isRegistered;
  return [...(isRegistered || role === 'onboard' ? [] : [kindOfRole('onboard')]), kindOfRole(role)];
}

function warningsOf({ offer, terms, url }: OfferOrder, isSignedThere: boolean, isRunning: boolean): string[] {
  const isProvable = offer.to && (offer.keys || !offer.kinds.some(({ role }) => role === 'onboard'));
  const gain = offer.to ? 'can register that DID with keys of their own' : 'gets this, for a DID of their choice';
  return [
    ...(isProvable ? [] : [`Whoever has the link${offer.flow === 'code' ? '' : ' and the PIN'} ${gain}.`]),
    isSignedThere
      ? `The gateway signs ${terms.role && terms.role !== 'onboard' ? 'this, and sends its transaction,' : 'this'} without asking again.`
      : `The gateway does not sign this as ${offer.issuer.name}, so once taken up it waits in Requests for you.`,
    ...(isLoopback(url)
      ? ['The gateway has no public address, so only a wallet on its own computer can reach it.']
      : []),
    ...(isRunning ? [] : ['The gateway is not running. The link works once it runs at the same address again.']),
  ];
}

async function requirePresence(office: Office): Promise<Presence & { running: boolean }> {
  const presence = await office.ask('presence', {});
  if (presence) return presence;
  throw new TrustdeskError('ISSUER_NOT_SERVED', 'No gateway has run here yet, so an offer would have no address.');
}

export async function proposeOffer(context: Context, { as, flow, seconds, ...written }: Input, task: Task) {
  await ensureDemoIdentities(context, task);
  const office = await managedOffice(context);
  const presence = await requirePresence(office);
  const { actor, isHere } = signingActor(context, office, presence.identity, as);
  const terms = await readWrittenTerms(context, written);
  const to = written.to === undefined ? undefined : await resolveParty(context, written.to);
  if (flow === 'code' && !to)
    throw new TrustdeskError('INVALID_INPUT', 'An offer for the code flow has no PIN, so it must name its holder.');
  if (terms.role && to?.source === 'card') terms.name ??= to.name;

  let preview: Preview;
  if (!isHere) preview = await office.ask('preview', { terms, holder: to?.did });
  else if (terms.role) preview = await previewGrant(context, actor.did, terms, to?.did, task);
  else preview = await previewCredential(context, actor.did, terms, to?.did, task);

  const kinds = await kindsOf(context, terms, to, task);
  const { role, types } = terms;
  const aim = role && role !== 'onboard' ? { role, types } : undefined;
  const what = describeRequest({ kind: role ? kindOfRole(role) : kindOfTypes(readTypes(types)), aim });
  const keys = to?.card?.keys
    .filter((key) => key.role !== 'encryption')
    .map(({ id, publicJwk }) => ({ ...publicJwk, kid: id }));
  const offer = {
    version: 1 as const,
    id: randomUUID(),
    issuer: actor,
    to: to?.did,
    keys: role && keys,
    kinds,
    what,
    flow,
    revokedBefore: role && to && (await revokedSoFar(context, to.did)),
  };
  const order: OfferOrder = { offer, terms, seconds, url: presence.url, gateway: office.gateway };
  const isRuled = teamsOver(context, actor.did).some((team) => requiredFor(team, role ? 'accredit' : 'issue') > 0);
  const isSignedThere = presence.identity?.did === actor.did && !(role && office.gateway) && !isRuled;
  const until = isoOf(secondsOf(context.now()) + seconds);
  const review = propose(context, {
    title: 'Make an offer',
    summary: `${actor.name} offers this to ${to ? nameAndDid(to) : 'whoever has the link and the PIN'}: ${what}.`,
    changes: [...preview.changes, { subject: 'The offer lasts until', after: until }],
    warnings: [...preview.warnings, ...warningsOf(order, isSignedThere, presence.running)],
    steps: [...(preview.steps ?? []), actionStep('issuance.offer', order)],
  });
  return { review, id: offer.id };
}

export async function makeOffer(context: Context, { terms, seconds, url, gateway, ...order }: OfferOrder) {
  const now = context.now();
  const expiresAt = new Date(now.getTime() + seconds * 1000).toISOString();
  const offer = { ...order.offer, createdAt: now.toISOString(), expiresAt };
  if (!madeOffers(context).find(offer.id)) madeOffers(context).save({ ...offer, terms });
  const { code, pin } = await (await officeAt(context, gateway)).ask('addOffer', { offer, terms });
  madeLinks(context).set(offer.id, { id: offer.id, links: offerLinks(url, offer, code), pin, expiresAt });
}

export function linksOf(context: Context, id: string): OfferLinks {
  const links = madeLinks(context).get(id);
  if (links) return links;
  throw new TrustdeskError('OFFER_CLOSED', 'Links and PINs are not stored, and these are no longer at hand.', {
    remedy: 'Withdraw the offer, and make a new one.',
  });
}
