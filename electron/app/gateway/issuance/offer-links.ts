import type { Dialect, Kind, OfferLinks } from '@shared/issuance';
import { withBaseTypes } from '@trust/vocabulary';
import { withQuery } from '../urls';
import { PRE_AUTHORISED_GRANT } from './kinds';
import type { OfferRecord } from './records';

export const PIN_DIGITS = 6;
const SCHEME = 'openid-credential-offer://';

export function ebsiCredential({ types }: Kind, accreditation?: string) {
  const framework = { name: 'ebsi', type: 'Accreditation', uri: accreditation };
  return { format: 'jwt_vc', types: withBaseTypes(types), trust_framework: framework };
}

export function offerDocument(issuer: string, { kinds, flow }: OfferRecord, code: string, dialect: Dialect) {
  const isEbsi = dialect === 'ebsi';
  const pin = isEbsi ? { user_pin_required: true } : { tx_code: { input_mode: 'numeric', length: PIN_DIGITS } };
  return {
    credential_issuer: issuer,
    ...(isEbsi
      ? { credentials: kinds.map((kind) => ebsiCredential(kind)) }
      : { credential_configuration_ids: kinds.map(({ id }) => id) }),
    grants:
      flow === 'code'
        ? { authorization_code: { issuer_state: code } }
        : { [PRE_AUTHORISED_GRANT]: { 'pre-authorized_code': code, ...pin } },
  };
}

export function offerLinks(issuer: string, offer: OfferRecord, code: string): OfferLinks['links'] {
  const linksIn = (dialect: Dialect) => ({
    byReference: withQuery(SCHEME, { credential_offer_uri: `${issuer}/offers/${dialect}/${code}` }),
    byValue: withQuery(SCHEME, { credential_offer: JSON.stringify(offerDocument(issuer, offer, code, dialect)) }),
  });
  return { ebsi: linksIn('ebsi'), '1.0': linksIn('1.0') };
}
