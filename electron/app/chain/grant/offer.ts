import { randomBytes, randomUUID } from 'node:crypto';
import type { InvitationPurpose } from '@shared/chain';
import { nameOf } from '@shared/chain-words';
import { TrustdeskError } from '@shared/errors/index';
import type { Json } from '@shared/review';
import type { Context } from '../../context';
import { outputOf, type Step } from '../../jobs/proposal';
import type { Authority } from '../authority';
import type { InvitationOrder } from '../invitations/write-invitation';
import { named } from '../names';
import { fileStep, ISSUER_TYPE_OF, setTypeStep } from '../registry-calls';
import type { Invitee } from './invitee';
import { daysAfter, earlier, USUAL_DAYS, type Grant } from './resolve-grant';

/** The steps that put one grant before one organisation. */
export interface Offer {
  invitation: string;
  attributeId?: string;
  steps: Step[];
  warnings: string[];
  /** Whoever holds the invitation can register the DID. */
  secret: boolean;
}

export interface OfferOptions {
  purpose?: InvitationPurpose;
  /** The attribute that is renewed or reinstated. */
  attributeId?: string;
}

function warningsOf({ card, cardFingerprint, isRegistered, ...invitee }: Invitee): string[] {
  if (!isRegistered && !card) {
    return [
      'The invitation will be a secret: whoever holds it can register this DID with keys of their own. ' +
        "Accredit the organisation's card instead, and it is encrypted.",
    ];
  }
  if (isRegistered || !cardFingerprint) return [];
  return [`Ask ${nameOf(invitee)}, by another channel, whether its card's fingerprint is ${cardFingerprint}.`];
}

/** A fresh attribute would otherwise get round a revocation without anyone noticing. */
function revocationWarnings(context: Context, invitee: Invitee): string[] {
  const last = invitee.holdings.findLast(({ filed }) => filed);
  if (last?.state !== 'revoked') return [];
  return [`${nameOf(named(context, last.tao))} revoked an earlier accreditation of ${nameOf(invitee)}.`];
}

export function buildOffer(
  context: Context,
  { actor }: Authority,
  invitee: Invitee,
  grant: Grant,
  { purpose = 'accredit', attributeId = randomBytes(32).toString('hex') }: OfferOptions = {},
): Offer {
  const { did, name, card, isRegistered } = invitee;
  const { role } = grant;
  if (invitee.cardIsForeign) {
    throw new TrustdeskError('FINGERPRINT_MISMATCH', `${did} is registered with other keys than those on its card.`, {
      remedy: 'Ask for a current card. If the keys on it still differ, someone else holds that DID.',
    });
  }
  const order: InvitationOrder = {
    id: randomUUID(),
    inviter: actor.did,
    invitee: did,
    name,
    card,
    purpose,
    grant,
    attributeId: role === 'onboard' ? undefined : attributeId,
  };
  if (!isRegistered) {
    const usual = earlier(grant.expires, daysAfter(context.now(), USUAL_DAYS.onboard));
    order.registerBy = role === 'onboard' ? grant.expires : usual;
  }

  const steps: Step[] = [];
  if (role !== 'onboard' && purpose !== 'renew') {
    const title = `${purpose === 'reinstate' ? 'Reopen the' : 'Reserve an'} attribute for ${nameOf(invitee)}`;
    steps.push(setTypeStep(title, actor, grant.under, { did, attributeId }, ISSUER_TYPE_OF[role]));
  }
  steps.push({
    kind: 'action',
    id: order.id,
    title: `Sign the ${did === actor.did ? 'accreditation of' : 'invitation for'} ${nameOf(invitee)}`,
    action: 'chain.invite',
    input: order as unknown as Json,
    signer: actor,
  });
  if (did === actor.did) {
    steps.push(fileStep('File it in the registry', actor, attributeId, outputOf(order.id), { isFirst: false }));
  }
  const secret = !isRegistered && !card;
  const warnings = [...warningsOf(invitee), ...(purpose === 'accredit' ? revocationWarnings(context, invitee) : [])];
  return { invitation: order.id, attributeId: order.attributeId, steps, warnings, secret };
}
