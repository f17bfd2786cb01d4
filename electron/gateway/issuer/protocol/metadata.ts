import { PRE_AUTHORISED_GRANT, PROOF_ALGORITHMS } from '@app/gateway/issuance/kinds';
import { ebsiCredential } from '@app/gateway/issuance/offer-links';
import { signingKeys } from '@app/signing/identities/signers';
import { findIdentity } from '@app/workspace/stores/identities';
import { describeKind } from '@shared/issuance';
import { withBaseTypes } from '@trust/vocabulary';
import { publishedKinds } from './catalogue';
import type { Issuer } from './issuer';

export const VP_FORMATS = { jwt_vp: { alg_values_supported: ['ES256'] }, jwt_vc: { alg_values_supported: ['ES256'] } };
const DID_METHODS = ['did:key', 'did:jwk', 'did:ebsi'];

const displayOf = (name: string) => [{ name, locale: 'en-GB' }];

/** One document for both dialects: their fields differ in name, and each wallet ignores the other's. */
export async function issuerMetadata(issuer: Issuer) {
  const { url, authUrl, settings, identity } = issuer;
  const kinds = await publishedKinds(issuer);
  const name = settings.name ?? identity?.name;
  const configurations = kinds.map((kind) => [
    kind.id,
    {
      format: 'jwt_vc_json',
      scope: kind.id,
      credential_definition: { type: withBaseTypes(kind.types) },
      cryptographic_binding_methods_supported: kind.role ? ['did:ebsi'] : [...DID_METHODS, 'jwk'],
      credential_signing_alg_values_supported: PROOF_ALGORITHMS,
      proof_types_supported: { jwt: { proof_signing_alg_values_supported: PROOF_ALGORITHMS } },
      credential_metadata: { display: displayOf(describeKind(kind)) },
    },
  ]);
  return {
    credential_issuer: url,
    credential_endpoint: `${url}/credential`,
    deferred_credential_endpoint: `${url}/deferred_credential`,
    nonce_endpoint: `${url}/nonce`,
    display: name && displayOf(name),
    authorization_server: authUrl,
    credentials_supported: kinds.map((kind) => ({
      ...ebsiCredential(kind, kind.accreditation),
      display: displayOf(describeKind(kind)),
    })),
    authorization_servers: [authUrl],
    // Our own addition. They are listed for the wallets that hold an offer, and nobody else can ask for them.
    offered_only: kinds.filter((kind) => !kind.issuer || !settings.takeRequests).map(({ id }) => id),
    credential_configurations_supported: Object.fromEntries(configurations),
  };
}

export function serverMetadata({ authUrl }: Issuer) {
  return {
    issuer: authUrl,
    authorization_endpoint: `${authUrl}/authorize`,
    token_endpoint: `${authUrl}/token`,
    jwks_uri: `${authUrl}/jwks`,
    // EBSI's command-line wallet posts its ID token to the first of these.
    redirect_uris: [`${authUrl}/direct_post`],
    scopes_supported: ['openid'],
    response_types_supported: ['code', 'vp_token', 'id_token'],
    response_modes_supported: ['query'],
    grant_types_supported: ['authorization_code', PRE_AUTHORISED_GRANT],
    'pre-authorized_grant_anonymous_access_supported': true,
    code_challenge_methods_supported: ['S256'],
    authorization_details_types_supported: ['openid_credential'],
    authorization_response_iss_parameter_supported: true,
    subject_types_supported: ['public'],
    id_token_signing_alg_values_supported: ['ES256'],
    request_object_signing_alg_values_supported: PROOF_ALGORITHMS,
    request_parameter_supported: true,
    request_uri_parameter_supported: true,
    token_endpoint_auth_methods_supported: ['private_key_jwt', 'none'],
    token_endpoint_auth_signing_alg_values_supported: PROOF_ALGORITHMS,
    vp_formats_supported: VP_FORMATS,
    subject_syntax_types_supported: DID_METHODS,
    subject_trust_frameworks_supported: ['ebsi'],
    id_token_types_supported: ['subject_signed_id_token'],
  };
}

/** The public keys with which this gateway's identity applies to other issuers. */
export function walletKeys({ context, identity }: Issuer) {
  const current = identity && findIdentity(context, identity.did);
  const keys = current ? signingKeys(current).filter(({ role }) => role === 'signing') : [];
  return { keys: keys.map(({ publicJwk, id, algorithm }) => ({ ...publicJwk, kid: id, alg: algorithm, use: 'sig' })) };
}
