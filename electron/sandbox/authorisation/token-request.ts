import { isObject, listOf, parseJson } from '@trust/json';
import type { Jws } from '@trust/jws/decode';
import { CONTEXT_V1, TYPES } from '@trust/vocabulary';
import { clockSeconds } from '../chain/node';
import { requireAccreditation, requireGoodStatus } from '../credentials/accreditation';
import { authenticCredential, type Credential } from '../credentials/credential';
import { decoded, insist, Rejection, requireSignature } from '../credentials/signature';
import type { Sandbox } from '../sandbox';
import { credentialsIn, hasType, Nonces, requireShortLife } from './presentation';
import { scopeFault, scopeRules, type ScopeRule } from './scopes';
import { mappedCredentials, readSubmission, requireMatchingIds } from './submission';

const PRESENTATION = 'Invalid Verifiable Presentation: ';

async function aboutPresentation<Result>(check: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await check();
  } catch (error) {
    throw error instanceof Rejection ? new Rejection(PRESENTATION + error.message) : error;
  }
}

/** Judges requests for access tokens, in the order of EBSI's checks. */
export class TokenRequests {
  readonly #nonces = new Nonces();

  constructor(private readonly sandbox: Sandbox) {}

  /** Throws a `Rejection`. */
  async admit(form: URLSearchParams): Promise<{ did: string; scope: string; nonce: unknown }> {
    const { sandbox } = this;
    const lenient = sandbox.settings.quirks2023 || sandbox.versions.authorisation === 'v3';
    const [scope, token] = [form.get('scope') ?? '', form.get('vp_token') ?? ''];
    const rule = scopeRules(sandbox).get(scope);
    const given = parseJson(form.get('presentation_submission') ?? '');
    insist(form.get('grant_type') === 'vp_token', 'grant_type must be equal to vp_token');
    insist(rule, scopeFault(sandbox));
    insist(/^[\w-]+\.[\w-]+\.[\w-]*$/.test(token), 'vp_token must be a jwt string');
    insist(isObject(given), 'presentation_submission must be a json string');
    const submission = readSubmission(given);
    const jws = await aboutPresentation(() => decoded(token));
    if (!lenient) requireShortLife(jws);
    this.#nonces.spend(jws);
    requireMatchingIds(submission, rule);
    const { types } = rule;
    insist(
      !types || credentialsIn(jws).some((credential) => hasType(credential, types)),
      'Invalid Presentation Submission:\nFilterEvaluation tag: Input candidate failed filter evaluation: $.input_descriptors[0]: $.verifiableCredential[0];',
    );
    const { did, credentials } = await aboutPresentation(() => this.#verify(jws, rule));
    const alg = String(jws.header.alg);
    insist(lenient || rule.algs.includes(alg), `${PRESENTATION}the algorithm '${alg}' is not supported`);
    for (const { alg } of mappedCredentials(submission, credentials, lenient)) {
      insist(
        lenient || alg === 'ES256',
        `Invalid Verifiable Credential: the algorithm '${String(alg)}' is not supported`,
      );
    }
    await aboutPresentation(() => rule.condition?.(sandbox, did));
    return { did, scope, nonce: jws.payload.nonce };
  }

  async #verify(
    jws: Jws,
    { purpose = 'authentication' }: ScopeRule,
  ): Promise<{ did: string; credentials: Credential[] }> {
    const { sandbox } = this;
    const { vp, iss, sub, aud, jti, iat, nbf, exp } = jws.payload;
    const audience = sandbox.urlOf('authorisation');
    insist(jws.header.typ === 'JWT', 'The JWT "typ" MUST be "JWT"');
    insist(isObject(vp) && typeof vp.holder === 'string', 'The JWT payload is missing the "vp" property or its holder');
    const did = vp.holder;
    insist(listOf(vp['@context'])[0] === CONTEXT_V1, `"${CONTEXT_V1}" needs to be first in the list of contexts`);
    insist(listOf(vp.type)[0] === TYPES.presentation, `The first type must be "${TYPES.presentation}"`);
    insist(iss === did, `JWT "iss" property MUST match the VP holder "${did}"`);
    insist(sub === did, `JWT "sub" property MUST match the VP holder "${did}"`);
    insist(jti === undefined || jti === vp.id, `JWT "jti" property MUST match the VP id "${String(vp.id)}"`);
    insist(aud === audience, `JWT "aud" property MUST match the expected audience "${audience}"`);
    insist([iat, nbf, exp].every(Number.isInteger), 'JWT "iat", "nbf" and "exp" properties are required');
    insist(Number(nbf) <= clockSeconds(), 'JWT is not valid yet');
    insist(Number(exp) >= clockSeconds(), 'JWT has expired');
    if (purpose !== 'none') await requireSignature(sandbox, jws, did, purpose);

    const credentials: Credential[] = [];
    for (const token of credentialsIn(jws)) {
      insist(typeof token === 'string', 'Unsupported verifiableCredential type');
      const credential = await authenticCredential(sandbox, decoded(token));
      insist(
        credential.subject === did,
        `VC subject "${String(credential.subject)}" and VP holder "${did}" don't match`,
      );
      requireAccreditation(sandbox, credential);
      await requireGoodStatus(sandbox, credential);
      credentials.push(credential);
    }
    return { did, credentials };
  }
}
