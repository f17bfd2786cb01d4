import { addressOfList, ANY_ISSUER, OWN_LIST, type AcceptedCredential } from '@shared/gateway/service';

export const LOGIN_KINDS = { FRONTEND_V2: 'A page with a QR code', DEEPLINK: 'A link that opens the wallet' };

const listName = (address: string): string => (address === OWN_LIST ? 'this gateway’s issuers list' : address);

/** Everything that must hold, and what the application then learns. */
export function conditionsOf(accepted: AcceptedCredential): string[] {
  const {
    ebsiChain,
    trustedIssuersLists: lists,
    trustedParticipantsLists: participants,
    holderVerification,
    jwtInclusion,
  } = accepted;
  const isAnyone = lists.includes(ANY_ISSUER);
  const picked = jwtInclusion.claimsToInclude.map(({ originalKey }) => originalKey).join(', ') || 'none of its claims';
  const conditions = [
    ebsiChain && 'Its issuer is accredited all the way to a root.',
    !ebsiChain && lists.length === 0 && 'No issuer is trusted.',
    isAnyone && !ebsiChain && participants.length === 0 && 'Anyone may issue it.',
    !isAnyone && lists.length > 0 && `Its issuer is on ${lists.map(addressOfList).map(listName).join(' or ')}.`,
    participants.length > 0 &&
      `Its issuer is a participant at ${participants.map(addressOfList).map(listName).join(' or ')}.`,
    holderVerification.enabled && `Its claim ${holderVerification.claim} names the presenter.`,
    holderVerification.enabled === false && 'Anyone who has a copy may present it, unless it is bound to a key.',
    !ebsiChain && !accepted.credentialStatus.enabled && 'It is accepted while its status cannot be read.',
    accepted.requireCompliance && 'A Gaia-X compliance credential covers it.',
    accepted.credentialStatus.enabled && accepted.credentialStatus.requireStatus && 'It has a status entry.',
    jwtInclusion.enabled
      ? `The token carries ${jwtInclusion.fullInclusion ? 'all of it' : picked}.`
      : 'The token does not mention it.',
  ];
  return conditions.filter((condition) => typeof condition === 'string');
}
