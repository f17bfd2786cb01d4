import type { Presented } from '@app/gateway/queries/presented';
import { orNothing } from '@shared/errors/index';
import type { AcceptedCredential } from '@shared/gateway/service';
import type { Report } from '@shared/report';
import { didJwkOf } from '@trust/did/jwk';
import { didKeyOf } from '@trust/did/key';
import { isObject, textOf } from '@trust/json';
import type { JsonObject, PublicJwk } from '@trust/records';
import { BASE_TYPES } from '@trust/vocabulary';

/** A credential that the core has judged, with the scope's entries that apply to it. */
export interface Held extends Presented {
  report: Report;
  token: string;
  /** Empty for a credential outside the scope. */
  accepted: AcceptedCredential[];
  /** The names of whoever proved that they sent it. */
  presenter: string[];
}

function documentOf({ format, types, issuer, subject, id }: Report, payload: JsonObject): JsonObject {
  if (format === 'sd_jwt_vc') {
    const { iss: _iss, vct: _vct, _sd_alg, ...credentialSubject } = payload;
    return { type: types, issuer, credentialSubject };
  }
  if (format !== 'jwt_vc' || !isObject(payload.vc)) return payload;
  // A JWT may carry these in its own claims alone.
  const { vc } = payload;
  const { credentialSubject: about } = vc;
  if (vc.issuer && (vc.id || !id) && (!isObject(about) || about.id || !subject)) return vc;
  return {
    ...vc,
    id,
    issuer: vc.issuer || issuer,
    credentialSubject: isObject(about) ? { ...about, id: about.id || subject } : about,
  };
}

/** The names of the key that an SD-JWT is bound to. Its `sub` is only its issuer's word, so it counts only if it is one. */
export function namesOfKeyHolder({ subject, content }: Report): string[] {
  const { jwk, kid } = isObject(content?.payload.cnf) ? content.payload.cnf : ({} as JsonObject);
  if (jwk === undefined) return textOf(kid)?.split('#', 1) ?? [];
  const names = [(key: PublicJwk) => didKeyOf(key, 'plain'), didKeyOf, didJwkOf].flatMap((nameOf) => {
    // Not every key has every kind of name.
    return orNothing(() => [nameOf(jwk as PublicJwk)]) ?? [];
  });
  return subject !== undefined && names.includes(subject) ? [subject, ...names] : names;
}

export function heldOf(
  report: Report,
  entries: AcceptedCredential[],
  source: Pick<Held, 'token' | 'queryId' | 'presenter'>,
): Held {
  const { format, types, content } = report;
  const payload = content?.payload ?? {};
  return {
    ...source,
    report,
    types,
    payload,
    family: format === 'sd_jwt_vc' ? 'sd-jwt' : format === 'ldp_vc' ? 'ldp' : 'jwt',
    alg: textOf(content?.header?.alg),
    document: documentOf(report, payload),
    accepted: entries.filter(({ type }) => types.includes(type) || (type === BASE_TYPES[0] && types.length > 0)),
  };
}
