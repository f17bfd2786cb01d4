import { randomUUID } from 'node:crypto';
import { JWT_ASSERTION, PRE_AUTHORISED_GRANT } from '@app/gateway/issuance/kinds';
import { newMailbox } from '@app/gateway/issuance/mailbox';
import { BadMessage, checkAudience, checkTimes, openMessage, signingKeyAmong } from '@app/gateway/issuance/messages';
import { MAX_MESSAGE_LENGTH } from '@app/gateway/issuance/records';
import {
  accessTokens,
  codes,
  freshNonce,
  SECONDS,
  type Authorisation,
  type Client,
} from '@app/gateway/issuance/sessions';
import { offerStore } from '@app/gateway/issuance/stores';
import { sameSecret } from '@app/workspace/same-secret';
import { signJws } from '@trust/jws/sign';
import { sha256 } from '@trust/sha256';
import { secondsOf } from '@trust/time';
import { refuseReplay } from './client';
import { openOffer, type Issuer } from './issuer';
import { checking, invalidRequest, Refusal, required, type Form } from './refusal';

const invalidGrant = (description: string): Refusal => new Refusal('invalid_grant', description);
const spentCode = (): Refusal => invalidGrant('The code is unknown, used, expired or withdrawn.');

async function grantAccess({ context }: Issuer, authorisation: Authorisation) {
  const id = randomUUID();
  const requestIds = authorisation.kinds.map(() => randomUUID());
  const access = { ...authorisation, id, requestIds, mailbox: newMailbox() };
  return {
    access_token: await accessTokens.issue(context, access, SECONDS.access),
    token_type: 'Bearer',
    expires_in: SECONDS.access,
    ...(await freshNonce(context, id)),
  };
}

async function redeemOffer(issuer: Issuer, form: Form) {
  const found = await openOffer(issuer.context, required(form, 'pre-authorized_code'));
  if (found?.flow !== 'pre-authorised') throw spentCode();
  const { pin = '', ...offer } = found;
  const given = form('tx_code') ?? form('user_pin');
  if (given === undefined) throw invalidRequest('The PIN is missing. Send it as tx_code or as user_pin.');
  const offers = await offerStore(issuer.context);
  if (!(await offers.countPinAttempt(offer.id))) throw spentCode();
  if (!sameSecret(given, pin)) throw invalidGrant('The PIN is wrong.');
  // Made first, so that a process that dies here leaves the offer open. A token that nobody was told is of no use.
  const granted = await grantAccess(issuer, { offer, issuer: offer.issuer.did, kinds: offer.kinds });
  if (!(await offers.redeem(offer.id))) throw spentCode();
  return granted;
}

async function authenticate({ context, authUrl }: Issuer, { id, keys = [] }: Client, form: Form): Promise<void> {
  const assertion = form('client_assertion', MAX_MESSAGE_LENGTH);
  if (!assertion || form('client_assertion_type') !== JWT_ASSERTION) throw new BadMessage('is missing, or its type is');
  const jws = openMessage(assertion);
  if (jws.payload.iss !== id || jws.payload.sub !== id) throw new BadMessage('must have client_id as iss and sub');
  checkAudience(jws, authUrl, `${authUrl}/token`);
  checkTimes(jws, context.now(), 'exp');
  if (!(await signingKeyAmong(jws, keys))) throw new BadMessage('is not signed by a key at jwks_uri');
  await refuseReplay(context, id, jws);
}

async function redeemCode(issuer: Issuer, form: Form) {
  const { context } = issuer;
  const code = required(form, 'code');
  const session = await codes.peek(context, code);
  if (!session) throw spentCode();
  const { dialect, redirectUri, state: _state, nonce, codeChallenge, hasDetails, ...authorisation } = session;
  const { client, offer, kinds, did } = authorisation;
  if ((form('client_id') ?? client.id) !== client.id) throw invalidGrant('The code was given to another client.');
  if ((form('redirect_uri') ?? redirectUri) !== redirectUri)
    throw invalidGrant('The code was sent to another redirect_uri.');
  if (client.keys) await checking('The client assertion', 'invalid_client', () => authenticate(issuer, client, form));
  if (codeChallenge && sha256(form('code_verifier') ?? '', 'base64url') !== codeChallenge)
    throw invalidGrant('code_verifier does not match code_challenge.');
  if (!(await codes.take(context, code))) throw spentCode();
  if (offer && !(await (await offerStore(context)).redeem(offer.id))) throw spentCode();

  const granted = await grantAccess(issuer, authorisation);
  if (dialect === 'ebsi') {
    const iat = secondsOf(context.now());
    const claims = { iss: issuer.authUrl, sub: did, aud: client.id, nonce, iat, exp: iat + SECONDS.exchange };
    return { ...granted, id_token: await signJws(issuer.key.signer, claims) };
  }
  const details = kinds.map(({ id }) => ({
    type: 'openid_credential',
    credential_configuration_id: id,
    credential_identifiers: [id],
  }));
  return {
    ...granted,
    ...(hasDetails ? { authorization_details: details } : { scope: kinds.map(({ id }) => id).join(' ') }),
  };
}

export function grantToken(issuer: Issuer, form: Form): Promise<object> {
  const grantType = required(form, 'grant_type');
  if (grantType === PRE_AUTHORISED_GRANT) return redeemOffer(issuer, form);
  if (grantType === 'authorization_code') return redeemCode(issuer, form);
  throw new Refusal('unsupported_grant_type', `Use authorization_code or ${PRE_AUTHORISED_GRANT}.`);
}
