import type { Service } from '@shared/gateway/service';
import { splitDidUrl } from '@trust/did/parse';
import { stringsOf, textOf } from '@trust/json';
import { tryDecodeJws, type Jws } from '@trust/jws/decode';
import type { JsonObject } from '@trust/records';
import { readNumericDate, secondsOf } from '@trust/time';
import { addressesOf, requireService } from './clients';
import type { LoginContext } from './login-context';
import { Refusal } from './refusal';

const CLOCK_SKEW_SECONDS = 60;
const LONGEST_ASSERTION_SECONDS = 24 * 3600;

/** A service that is named by a DID speaks with that DID's keys. */
function didsOf({ id, clientDids = [] }: Service): string[] {
  return id.startsWith('did:') ? [id, ...clientDids] : clientDids;
}

/** Why a JWT is not a current message from this client to this gateway. */
async function faultOf(loginContext: LoginContext, jws: Jws, service: Service) {
  const { header, payload } = jws;
  const { did } = splitDidUrl(textOf(header.kid) ?? '');
  if (!didsOf(service).includes(did)) return "is not signed by one of the service's clientDids";
  const addresses = addressesOf(loginContext.host(), service);
  if (!stringsOf(payload.aud).some((audience) => addresses.includes(audience)))
    return `is not addressed to ${loginContext.host()}`;
  const now = secondsOf(loginContext.context.now());
  if (payload.exp !== undefined && now >= (readNumericDate(payload.exp) ?? 0) + CLOCK_SKEW_SECONDS)
    return 'has expired';
  if (payload.nbf !== undefined && now < (readNumericDate(payload.nbf) ?? Infinity) - CLOCK_SKEW_SECONDS) {
    return 'is not valid yet';
  }
  const { verdict, checks } = await loginContext.core.verifier.signedBy(jws, did, { now: loginContext.context.now() });
  const code = checks.find((check) => check.code)?.code;
  return verdict === 'valid' ? undefined : `does not have a good signature (${code})`;
}

/** RFC 7523. Gives the service that proved itself. */
export async function authenticateClient(
  loginContext: LoginContext,
  assertion: string,
  clientId?: string,
): Promise<Service> {
  const refuse = (fault: string) => new Refusal('invalid_client_assertion', `The client assertion ${fault}.`);
  const jws = tryDecodeJws(assertion);
  if (!jws) throw refuse('is not a JWT');
  const { iss, sub, exp } = jws.payload;
  const service =
    typeof iss === 'string' && iss === sub && iss === (clientId ?? iss) && (await loginContext.services.find(iss));
  if (!service) throw refuse("must have the service's id as iss, sub and client_id");
  const lifetime = (readNumericDate(exp) ?? Infinity) - secondsOf(loginContext.context.now());
  if (lifetime > LONGEST_ASSERTION_SECONDS) throw refuse('needs an exp within a day');
  const fault = await faultOf(loginContext, jws, service);
  if (fault) throw refuse(fault);
  // Not the whole token: anyone can turn one ECDSA signature into another that is as valid.
  if (await loginContext.singleUse.claim('assertion', jws.signingInput, lifetime + CLOCK_SKEW_SECONDS + 1))
    return service;
  throw refuse('has been used before');
}

/** RFC 9101. Gives the claims of the request object at a URL, once the client that it names has signed it. */
export async function fetchRequestObject(
  loginContext: LoginContext,
  url: string,
  clientId?: string,
): Promise<JsonObject> {
  const token = await loginContext.core.fetchText(url, 'application/oauth-authz-req+jwt, application/jwt, text/plain');
  const jws = token === undefined ? undefined : tryDecodeJws(token.trim());
  // Why it failed is not said, lest this tell a stranger what the gateway can reach.
  if (!jws) {
    throw new Refusal(
      'unresolvable_request_object',
      'request_uri gave no JWT, or its host is not among the allowed ones.',
    );
  }
  const service = await requireService(loginContext, textOf(jws.payload.client_id) ?? clientId);
  const fault = await faultOf(loginContext, jws, service);
  if (fault) throw new Refusal('invalid_request_object', `The request object ${fault}.`);
  return { ...jws.payload, client_id: service.id };
}
