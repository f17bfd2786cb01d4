import { idOf, isObject, listOf, parseJson } from '@trust/json';
import type { Jws } from '@trust/jws/decode';
import { thumbprintOf } from '@trust/keys/jwk';
import type { PublicJwk } from '@trust/records';
import { TYPES } from '@trust/vocabulary';
import type { TokenGrant } from '../authorisation/access-tokens';
import { credentialsIn, hasType, MAX_LIFETIME_SECONDS, Nonces, requireShortLife } from '../authorisation/presentation';
import { clockSeconds } from '../chain/node';
import { authenticCredential, readCredential } from '../credentials/credential';
import { decoded, insist, requireSignature, requireSignedWith } from '../credentials/signature';
import type { Sandbox } from '../sandbox';
import { readScopes, SELF_ATTESTATION, type CredentialQuery } from './scopes';

const CLOCK_TOLERANCE_SECONDS = 5;

function presentationIn(form: URLSearchParams, { id }: CredentialQuery): Jws {
  insist(!form.has('presentation_submission'), 'presentation_submission is not supported');
  const given = parseJson(form.get('vp_token') ?? '');
  insist(isObject(given), 'vp_token must be a JSON object keyed by the id of the DCQL query');
  const tokens = given[id];
  const isOnlyOne = Object.keys(given).length === 1 && Array.isArray(tokens) && tokens.length === 1;
  insist(isOnlyOne, `vp_token must hold exactly one presentation, under ${id}`);
  return decoded(String(tokens[0]));
}

/** A DID that is not registered yet brings its key along. Gives that key's thumbprint. */
async function keyToRegister(sandbox: Sandbox, jws: Jws, holder: string): Promise<string> {
  const { alg, kid, jwk } = jws.header;
  insist(
    alg === 'ES256K' && isObject(jwk) && jwk.crv === 'secp256k1',
    'The header must hold the secp256k1 key as "jwk"',
  );
  const key = jwk as unknown as PublicJwk;
  await requireSignedWith(sandbox, jws, key);
  const thumbprint = thumbprintOf(key);
  insist(kid === `${holder}#${thumbprint}`, 'The "kid" must be the DID and the thumbprint of its key');
  return thumbprint;
}

async function requireSelfAttestation(sandbox: Sandbox, jws: Jws, holder: string): Promise<void> {
  const { issuer, vc } = readCredential(jws);
  const { iss, nbf = 0, exp = Infinity } = jws.payload;
  const parties = [issuer, iss, idOf(vc.credentialSubject)];
  insist(
    parties.every((party) => party === holder),
    'A self-attestation is from the holder to the holder',
  );
  const now = clockSeconds();
  insist(Number(nbf) <= now + CLOCK_TOLERANCE_SECONDS && now < Number(exp), 'The self-attestation is not valid now');
  await requireSignature(sandbox, jws, holder, 'capabilityInvocation');
}

async function requireInvitation(sandbox: Sandbox, jws: Jws, holder: string): Promise<void> {
  const { issuer, subject } = await authenticCredential(sandbox, jws);
  insist(subject === holder, `VC subject "${String(subject)}" and VP holder "${holder}" don't match`);
  const { issuers } = sandbox.visible;
  const types = (issuers.issuers.get(issuer)?.attributeIds ?? []).map((id) => issuers.latest(issuer, id)?.issuerType);
  insist(types.includes('RootTAO') || types.includes('TAO'), `The issuer ${issuer} is neither a RootTAO nor a TAO`);
}

/** Judges requests for Core's access tokens. None was ever recorded: these rules are a third party's reading. */
export class CoreTokenRequests {
  readonly #nonces = new Nonces();

  constructor(private readonly sandbox: Sandbox) {}

  /** Throws a `Rejection`. */
  async admit(form: URLSearchParams, audience: string): Promise<TokenGrant> {
    const { sandbox } = this;
    const { scopes, query } = readScopes(form.get('scope') ?? '');
    const jws = presentationIn(form, query);
    const holder = this.#holderOf(jws, audience);
    const jkt = scopes.includes('did-registry:invite') ? await keyToRegister(sandbox, jws, holder) : undefined;
    if (!jkt) await requireSignature(sandbox, jws, holder, 'authentication', 'capabilityInvocation');
    const [credential, another] = credentialsIn(jws);
    insist(!another && hasType(credential, query.types), `The presentation must hold one ${query.types.join(' or ')}`);
    const check = query === SELF_ATTESTATION ? requireSelfAttestation : requireInvitation;
    await check(sandbox, decoded(String(credential)), holder);
    return { sub: holder, scope: scopes.join(' '), jkt };
  }

  #holderOf(jws: Jws, audience: string): string {
    const { iss, aud, iat, vp } = jws.payload;
    requireShortLife(jws);
    this.#nonces.spend(jws);
    insist(
      ['ES256', 'ES256K'].includes(String(jws.header.alg)),
      'The presentation must be signed with ES256 or ES256K',
    );
    insist(typeof iss === 'string' && iss.startsWith('did:ebsi:'), 'The holder must be a did:ebsi');
    insist(aud === audience, `JWT "aud" property MUST match the expected audience "${audience}"`);
    const age = clockSeconds() - Number(iat);
    insist(age >= -CLOCK_TOLERANCE_SECONDS && age <= MAX_LIFETIME_SECONDS, '"iat" must lie in the last five minutes');
    const isOwn = isObject(vp) && listOf(vp.type).includes(TYPES.presentation) && (vp.holder ?? iss) === iss;
    insist(isOwn, 'The JWT payload has no "vp" of its holder');
    return iss;
  }
}
