import { z } from 'zod';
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

const Descriptor = z.object({ id: z.string(), path: z.string(), format: z.string() });
const Submission = z.object({
  id: z.string(),
  definition_id: z.string(),
  descriptor_map: z.array(Descriptor.extend({ path_nested: Descriptor.optional() })),
});
export type Submission = z.output<typeof Submission>;

const MAPPING = 'Invalid Verifiable Presentation submission: ';

function readSubmission(value: unknown): Submission {
  const parsed = Submission.safeParse(value);
  if (parsed.success) return parsed.data;
  const faults = parsed.error.issues.map(
    ({ path, message }) =>
      `\n- Validation error. Path: '${['presentation_submission', ...path].join('.')}'. Reason: ${message}`,
  );
  throw new Rejection(`Invalid Presentation Submission:${faults.join('')}`);
}

function requireMatchingIds(
  { definition_id: id, descriptor_map: map }: Submission,
  rule: ScopeRule & { name: string },
) {
  insist(
    id === `${rule.name}_presentation`,
    "Invalid Presentation Submission: definition_id doesn't match the expected Presentation Definition ID for the requested scope",
  );
  const wanted = rule.types && `${rule.name}_credential`;
  for (const { id } of map) {
    insist(id === wanted, `The presentation definition doesn't contain any input descriptor with the ID ${id}`);
  }
  insist(!wanted || map.length > 0, `Input descriptor ${wanted} is missing`);
}

/** The credentials that the submission points at. In 2023 a path could leave out `vp`. */
function mappedCredentials<Item>({ descriptor_map: map }: Submission, held: Item[], lenient: boolean): Item[] {
  return map.map(({ format, path, path_nested: nested }, place) => {
    const unsupported = (given: unknown, field: string) =>
      `${MAPPING}format '${String(given)}' is not supported in 'descriptor_map[${place}].${field}'`;
    insist(path === '$', `${MAPPING}descriptor root path must be '$'`);
    insist(/^jwt_vp(_json)?$/.test(format), unsupported(format, 'format'));
    insist(nested && /^jwt_vc(_json)?$/.test(nested.format), unsupported(nested?.format, 'path_nested.format'));
    const [, vp, index] = /^\$(\.vp)?\.verifiableCredential\[(\d+)]$/.exec(nested.path) ?? [];
    insist(index && (vp || lenient), `${MAPPING}path_nested.path '${nested.path}' is not valid`);
    const credential = held[Number(index)];
    insist(credential, `${MAPPING}$.vp.verifiableCredential[${index}] not found`);
    return credential;
  });
}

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
