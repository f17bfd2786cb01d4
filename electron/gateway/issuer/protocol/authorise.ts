import { randomUUID } from 'node:crypto';
import { EBSI_FORMATS, hasTypes, uniqueKinds } from '@app/gateway/issuance/kinds';
import { Aim } from '@app/gateway/issuance/records';
import {
  challenges,
  codes,
  SECONDS,
  type Authorisation,
  type Client,
  type CodeSession,
  type Offered,
} from '@app/gateway/issuance/sessions';
import { withQuery } from '@app/gateway/urls';
import type { Dialect, Kind } from '@shared/issuance';
import { BASE_TYPES, TYPES, withoutBaseTypes } from '@trust/vocabulary';
import { catalogueOf } from './catalogue';
import { challengeParameters } from './challenge';
import {
  backToClient,
  mayRedirectTo,
  readAuthorisationRequest,
  type AuthorisationRequest,
  type Detail,
} from './client';
import { openOffer, type Issuer } from './issuer';
import { invalidRequest, Refusal, type Form } from './refusal';

const badDetails = (description: string): Refusal => new Refusal('invalid_authorization_details', description);

function kindIn<Listed extends Kind>(kinds: Listed[], { url }: Issuer, detail: Detail): Listed {
  const { types, format = '', locations, credential_configuration_id: id } = detail;
  if (locations && !locations.includes(url)) throw badDetails(`locations must name ${url}.`);
  if (types && (!EBSI_FORMATS.includes(format) || !BASE_TYPES.every((type) => types.includes(type))))
    throw badDetails(`format must be ${EBSI_FORMATS.join(' or ')}, and types must hold ${BASE_TYPES.join(' and ')}.`);
  const kind = kinds.find((listed) => (types ? hasTypes(listed, types) : listed.id === id));
  if (kind) return kind;
  throw badDetails('That credential is not on offer.');
}

function askedKinds<Listed extends Kind>(kinds: Listed[], issuer: Issuer, request: AuthorisationRequest): Listed[] {
  const { authorization_details: details, scope = '' } = request;
  if (details) return details.map((detail) => kindIn(kinds, issuer, detail));
  return scope.split(' ').flatMap((id) => kinds.find((kind) => kind.id === id) ?? []);
}

async function requestOf(issuer: Issuer, request: AuthorisationRequest, offer?: Offered): Promise<Authorisation> {
  if (offer) {
    const asked = uniqueKinds(askedKinds(offer.kinds, issuer, request));
    return { offer, issuer: offer.issuer.did, kinds: asked.length > 0 ? asked : offer.kinds };
  }
  if (request.issuer_state) throw invalidRequest('The offer is unknown, used, expired or withdrawn.');
  if (!issuer.settings.takeRequests) throw new Refusal('access_denied', 'This issuer answers only its own offers.');
  const [first, second] = askedKinds(await catalogueOf(issuer), issuer, request);
  if (!first) throw new Refusal('invalid_scope', 'Name a credential in authorization_details or in scope.');
  // An organisation that asks for onboarding may say in a second entry what it will ask for next.
  const position = first.role === 'onboard' ? 1 : 0;
  const role = [first, second][position]?.role;
  const wanted = request.authorization_details?.[position]?.accreditedFor?.flatMap(({ types }) => types) ?? [];
  const aim = role === 'onboard' ? undefined : Aim.safeParse({ role, types: withoutBaseTypes(wanted) }).data;
  return { issuer: first.issuer, kinds: [{ id: first.id, types: first.types, role: first.role }], aim };
}

function checkClient(issuer: Issuer, request: AuthorisationRequest, client: Client, dialect: Dialect): void {
  const { response_type: responseType, scope = '', code_challenge: challenge, resource = issuer.url } = request;
  if (responseType !== 'code') throw new Refusal('unsupported_response_type', 'response_type must be code.');
  if (resource !== issuer.url) throw new Refusal('invalid_target', `resource must be ${issuer.url}.`);
  if (dialect === 'ebsi' && !scope.split(' ').includes('openid'))
    throw new Refusal('invalid_scope', 'scope must hold openid.');
  if (dialect === 'ebsi' && !client.keys && !client.id.startsWith('did:'))
    throw invalidRequest('A service wallet must send a signed request object.');
  if (client.keys && challenge === undefined) return;
  if (request.code_challenge_method !== 'S256' || !/^[\w-]{43}$/.test(challenge ?? ''))
    throw invalidRequest('Send a code_challenge, with code_challenge_method S256.');
}

function typesToPresent({ settings }: Issuer, { offer, kinds: [kind] }: Authorisation): string[] {
  if (offer || !kind) return [];
  const configured = Object.entries(settings.presentations).filter(([type]) => kind.types.includes(type));
  return [
    ...new Set([...(kind.role === 'root' ? [TYPES.onboarding] : []), ...configured.flatMap(([, types]) => types)]),
  ];
}

/** EBSI's own round trip: before it gets a code, the wallet shows its DID with an ID token or a presentation. */
async function challengeWallet(issuer: Issuer, request: AuthorisationRequest, session: CodeSession, present: string[]) {
  const { client_metadata: wallet } = request;
  const needs: [keyof typeof wallet, string][] = [
    ['scopes_supported', 'openid'],
    ['response_types_supported', present.length > 0 ? 'vp_token' : 'id_token'],
    ['request_object_signing_alg_values_supported', 'ES256'],
  ];
  const lacking = needs.find(([field, value]) => !(wallet[field] as string[]).includes(value));
  if (lacking) throw invalidRequest(`client_metadata.${lacking[0]} must hold ${lacking[1]}.`);
  if (present.length > 0 && !wallet.vp_formats_supported.jwt_vp && !wallet.vp_formats_supported.jwt_vp_json)
    throw new Refusal('vp_formats_not_supported', 'A presentation is needed, as jwt_vp.');
  const endpoint = wallet.authorization_endpoint.replace(/:$/, '://');
  if (!mayRedirectTo(issuer, endpoint, session.client, session.offer !== undefined))
    throw invalidRequest('client_metadata.authorization_endpoint is not an address that this issuer redirects to.');

  const challenge = { session, present, nonce: randomUUID() };
  const state = await challenges.issue(issuer.context, challenge, SECONDS.exchange);
  const { presentation_definition: definition, ...plain } = challengeParameters(issuer, challenge, state);
  // Some wallets read only the plain parameters, and others only the signed ones.
  return withQuery(endpoint, {
    ...plain,
    presentation_definition: definition && JSON.stringify(definition),
    request_uri: `${issuer.authUrl}/request_uri/${state}`,
  });
}

async function begin(issuer: Issuer, request: AuthorisationRequest, client: Client, offer?: Offered): Promise<string> {
  const dialect = request.authorization_details?.[0]?.types ? 'ebsi' : '1.0';
  checkClient(issuer, request, client, dialect);
  const { redirect_uri: redirectUri, state, nonce, code_challenge: codeChallenge } = request;
  const hasDetails = request.authorization_details !== undefined;
  const askedFor = await requestOf(issuer, request, offer);
  const session: CodeSession = { ...askedFor, client, dialect, redirectUri, state, nonce, codeChallenge, hasDetails };
  if (!offer && !client.keys && askedFor.kinds[0]?.role === 'onboard')
    throw new Refusal('unauthorized_client', 'Onboarding needs an offer, or a service wallet that publishes its keys.');
  const present = typesToPresent(issuer, askedFor);
  if (dialect === 'ebsi') return challengeWallet(issuer, request, session, present);
  if (present.length > 0)
    throw new Refusal('access_denied', "That credential needs a presentation. Ask in EBSI's dialect, or for an offer.");
  // In 1.0 the proof at the credential endpoint names the DID. Until then the code grants only the right to ask.
  return backToClient(issuer, session, { code: await codes.issue(issuer.context, session, SECONDS.exchange) });
}

/** Gives the address to redirect to. It throws while that address is not known to be acceptable. */
export async function authorise(issuer: Issuer, query: Form): Promise<string> {
  const { request, client } = await readAuthorisationRequest(issuer, query);
  const { redirect_uri: redirectUri, state, issuer_state: offerCode } = request;
  const named = offerCode === undefined ? undefined : await openOffer(issuer.context, offerCode);
  // A pre-authorised code must not get round its PIN by posing as an issuer_state.
  const offer = named?.flow === 'code' ? named : undefined;
  const isListed = request.client_metadata.redirect_uris?.includes(redirectUri) ?? true;
  if (!isListed || !mayRedirectTo(issuer, redirectUri, client, offer !== undefined))
    throw invalidRequest('redirect_uri is not an address that this issuer redirects to.');
  try {
    return await begin(issuer, request, client, offer);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return backToClient(issuer, { redirectUri, state }, { error: error.error, error_description: error.message });
  }
}
