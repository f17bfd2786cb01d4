import { randomBytes, randomUUID } from 'node:crypto';
import { named } from '@app/mirror/names/named';
import { askFingerprint } from '@app/signing/identities/cards';
import { actionStep, outputOf, writeStep } from '@app/signing/proposal';
import type { Context } from '@app/workspace/context';
import type { Step } from '@app/workspace/steps';
import type { Intent } from '@ebsi/intents';
import type { InvitationPurpose } from '@shared/chain';
import { dayOf, nameOf } from '@shared/chain-words';
import { TrustdeskError } from '@shared/errors/index';
import type { Particulars } from '@shared/names';
import type { Json } from '@shared/review';
import type { Authority } from '../accreditations/authority';
import type { IssuerAttribute } from '../accreditations/issuer-attributes';
import { fileStep, ISSUER_TYPE_OF } from '../accreditations/registry-calls';
import type { Grant } from '../invitations/grant';
import type { InvitationOrder } from '../invitations/write-invitation';
import { assertCardIsForHere, type Invitee } from './invitee';
import { namesakeWarnings, particularsFor, publicityWarnings } from './particulars';
import { unrevokedSteps } from './past-revocations';
import { reservationWarning, takeReservation } from './reservation';
import { daysAfter, earlier, USUAL_DAYS } from './resolve-grant';
import { isAnySuspended, overlapping, suspensionStands } from './suspensions';

/** The steps that put one grant before one organisation. */
export interface Offer {
  invitation: string;
  purpose: InvitationPurpose;
  attributeId?: string;
  steps: Step[];
  warnings: string[];
  particulars: Particulars;
  /** Whoever holds the invitation can register the DID. */
  secret: boolean;
}

export interface OfferOptions {
  purpose?: InvitationPurpose;
  /** The attribute that is renewed or reopened. Without it, a new one is reserved. */
  issuerAttribute?: IssuerAttribute;
  /** The genuine accreditation whose place a new attribute takes, and whose signed name it keeps. */
  replaces?: IssuerAttribute;
  /** A deadline of the accreditor's choosing. */
  acceptBy?: string;
  /** A wallet collects it from the gateway, so it does not travel as a file. */
  isCollected?: boolean;
}

const SECRET =
  'The invitation will be a secret: whoever holds it can register this DID with keys of their own. ' +
  "Accredit the organisation's card instead, and it is encrypted.";

/** For the review of one offer. That of many says once how many are secret, and what becomes public. */
export function allWarningsOf({ secret, warnings, particulars }: Omit<Offer, 'invitation'>): string[] {
  return [...(secret ? [SECRET] : []), ...warnings, ...publicityWarnings(particulars)];
}

export const RENEWAL_IS_FINAL = 'A renewal cannot be withdrawn, other than by revoking the accreditation.';

/** For the review of many offers. */
export const firstOf = <Item>(items: Item[], limit: number, rest: (count: number) => Item): Item[] =>
  items.length > limit ? [...items.slice(0, limit), rest(items.length - limit)] : items;
export const firstWarnings = (all: string[]): string[] => firstOf(all, 20, (count) => `And ${count} more like these.`);

function fingerprintWarnings({ cardFingerprint, isRegistered, ...invitee }: Invitee): string[] {
  if (isRegistered || !cardFingerprint) return [];
  return [askFingerprint(nameOf(invitee), cardFingerprint)];
}

/** It is not this accreditor's to heed, or is for other types, and still worth knowing. */
function revocationWarnings(context: Context, invitee: Invitee): string[] {
  const last = invitee.attributes.findLast(({ filed }) => filed);
  if (last?.filing !== 'revoked') return [];
  return [`${nameOf(named(context, last.tao))} revoked an earlier accreditation of ${nameOf(invitee)}.`];
}

/** Where the registry records a parent, a new body under the old one would stand no better than before. */
const needsNewParent = ({ parentAttributeId, role }: IssuerAttribute, { under }: Grant): boolean =>
  role !== 'root' && parentAttributeId !== undefined && parentAttributeId !== under;

function assertCardFits(context: Context, invitee: Invitee): void {
  if (invitee.cardIsForeign) {
    const message = `${invitee.did} is registered with other keys than those on its card.`;
    throw new TrustdeskError('FINGERPRINT_MISMATCH', message, {
      remedy: 'Ask for a current card. If the keys on it still differ, someone else holds that DID.',
    });
  }
  assertCardIsForHere(context, invitee);
}

const moveWarning = (invitee: Invitee): string =>
  `The attribute of ${nameOf(invitee)} moves under another accreditation, and nothing signed under it verifies until this is accepted.`;

export async function buildOffer(
  context: Context,
  authority: Authority,
  invitee: Invitee,
  { suspension: setup, ...grant }: Grant,
  { purpose = 'accredit', issuerAttribute, replaces = issuerAttribute, acceptBy, isCollected }: OfferOptions = {},
): Promise<Offer> {
  const { actor } = authority;
  const { did, name, card, isRegistered } = invitee;
  const { role } = grant;

  // 1. Nothing stands in the way.
  assertCardFits(context, invitee);
  const touched = overlapping(authority, invitee.attributes, grant);
  if (replaces && replaces.filing !== 'revoked' && !touched.includes(replaces)) touched.push(replaces);
  if (await isAnySuspended(context, authority, invitee, touched)) throw suspensionStands(invitee);

  // 2. The attribute that it is for, and the invitation's terms.
  const suspension = did === actor.did ? undefined : setup;
  const reserved =
    purpose === 'accredit' && !issuerAttribute ? takeReservation(context, authority, invitee, grant) : undefined;
  const existing = issuerAttribute ?? reserved;
  const salt = existing
    ? (existing.filed?.reservedAttributeId ?? existing.attributeId)
    : randomBytes(32).toString('hex');
  const attributeId = existing?.attributeId ?? authority.judge.evidence.references.attributeIdOf(did, salt);
  const { expires } = grant;
  const particulars =
    role === 'onboard'
      ? {}
      : particularsFor(context, { inviter: actor.did, did, expires }, invitee.particulars, replaces?.filed);
  const formerEnd = purpose === 'renew' && issuerAttribute?.isInDate ? issuerAttribute.filed?.expires : undefined;
  const order: InvitationOrder = {
    id: randomUUID(),
    inviter: actor.did,
    invitee: did,
    name,
    card,
    purpose,
    grant,
    attributeId: role === 'onboard' ? undefined : attributeId,
    salt,
    suspension: suspension?.terms,
    particulars,
    acceptBy: acceptBy ?? (formerEnd && dayOf(formerEnd) < dayOf(expires) ? formerEnd : undefined),
    isNameBorrowed: !invitee.isNameGiven,
  };
  if (!isRegistered) {
    const usual = earlier(grant.expires, daysAfter(context.now(), USUAL_DAYS.onboard));
    order.registerBy = role === 'onboard' ? grant.expires : usual;
  }

  // 3. The steps: checks, the status list, the attribute and the invitation. What is granted to oneself is filed too.
  const steps = [...unrevokedSteps(authority, invitee, touched), ...(suspension?.steps ?? [])];
  const isMoved = issuerAttribute !== undefined && needsNewParent(issuerAttribute, grant);
  if (!reserved && role !== 'onboard' && (purpose !== 'renew' || isMoved)) {
    const parent = role === 'root' ? undefined : { did: actor.did, attributeId: grant.under };
    const place = { did, role: ISSUER_TYPE_OF[role], parent };
    const intent: Intent = issuerAttribute
      ? { kind: 'reopenAttribute', ...place, attributeId }
      : { kind: 'reserveAttribute', ...place, salt };
    steps.push(writeStep(actor, intent));
  }
  steps.push(actionStep('chain.invite', order as InvitationOrder & Json, { id: order.id, signer: actor }));
  if (did === actor.did) steps.push(fileStep(actor, attributeId, outputOf(order.id), { isFirst: false }));

  const warnings = [
    ...(isCollected ? [] : fingerprintWarnings(invitee)),
    ...(reserved ? [reservationWarning(invitee, reserved)] : []),
    ...(isMoved ? [moveWarning(invitee)] : []),
    ...(suspension?.warnings ?? []),
    ...(purpose === 'accredit' ? revocationWarnings(context, invitee) : []),
    ...namesakeWarnings(context, did, invitee.particulars ?? {}),
  ];
  const secret = !isRegistered && !card && !isCollected;
  return { invitation: order.id, purpose, attributeId: order.attributeId, steps, warnings, particulars, secret };
}
