import { DcqlPresentationResult, DcqlQuery, type DcqlCredential, type DcqlCredentialPresentation } from 'dcql';
import { messageOf, TrustdeskError } from '@shared/errors/index';
import type { Dcql } from '@shared/gateway/queries';
import type { Matcher, Presented } from './presented';

type Query = DcqlQuery['credentials'][number];

const FAMILIES: Record<string, Presented['family']> = {
  jwt_vc_json: 'jwt',
  ldp_vc: 'ldp',
  'dc+sd-jwt': 'sd-jwt',
  'vc+sd-jwt': 'sd-jwt',
};

const BASE_TYPE = 'VerifiableCredential';
const EXPANDED_BASE_TYPE = 'https://www.w3.org/2018/credentials#VerifiableCredential';

const unlessEmpty = <Item>(list: Item[] | undefined) => (list?.length ? list : undefined);

/** FIWARE's verifier passes on empty lists, and names a W3C type in `vct_values`. Wallets refuse both. */
export function conformingDcql({ credentials, credential_sets }: Dcql): Dcql {
  return {
    credentials: credentials.map(({ meta, claims, claim_sets, trusted_authorities, ...query }) => {
      const vctValues = unlessEmpty(meta?.vct_values);
      const typeValues = unlessEmpty(meta?.type_values) ?? (vctValues ?? [BASE_TYPE]).map((type) => [type]);
      return {
        ...query,
        meta: { vct_values: vctValues, type_values: FAMILIES[query.format] === 'sd-jwt' ? undefined : typeValues },
        claims: unlessEmpty(claims)?.map((claim) => ({ ...claim, values: unlessEmpty(claim.values) })),
        claim_sets: unlessEmpty(claim_sets),
        trusted_authorities: unlessEmpty(trusted_authorities),
      };
    }),
    credential_sets: unlessEmpty(credential_sets),
  };
}

function parse(dcql: Dcql): DcqlQuery {
  const refuse = (fault: string) => new TrustdeskError('INVALID_INPUT', `dcql: ${fault}`);
  const foreign = dcql.credentials.find(({ format }) => !Object.hasOwn(FAMILIES, format));
  if (foreign) throw refuse(`give ${foreign.id} one of the formats ${Object.keys(FAMILIES).join(', ')}`);
  try {
    const query = DcqlQuery.parse(dcql as DcqlQuery.Input);
    DcqlQuery.validate(query);
    return query;
  } catch (error) {
    const [issue] = (error as { issues?: { path?: { key: unknown }[] }[] }).issues ?? [];
    const path = issue?.path?.map(({ key }) => key).join('.');
    throw refuse(issue ? `${path ?? 'the query'} is not as DCQL has it` : messageOf(error));
  }
}

function fits(query: Query, { family, types, payload, document }: Presented): boolean {
  if (FAMILIES[query.format] !== family) return false;
  // trusted_authorities helps a wallet choose. Whom to trust is the scope's decision.
  const alone = { credentials: [{ ...query, trusted_authorities: undefined }] } as DcqlQuery;
  const common = { credential_format: query.format, cryptographic_holder_binding: true };
  if (family === 'sd-jwt') {
    // Withheld elements shift a list's indexes, which the library allows for in a presentation.
    const presentation = { ...common, vct: types[0], claims: payload } as DcqlCredentialPresentation;
    return DcqlPresentationResult.fromDcqlPresentation({ [query.id]: presentation }, { dcqlQuery: alone })
      .can_be_satisfied;
  }
  const credential = { ...common, type: [...types, BASE_TYPE, EXPANDED_BASE_TYPE], claims: document } as DcqlCredential;
  return DcqlQuery.query(alone, [credential]).can_be_satisfied;
}

/** Throws if the query is not valid DCQL. */
export function dcqlMatcher(dcql: Dcql): Matcher {
  const { credentials: queries, credential_sets: sets } = parse(dcql);
  const required = sets?.filter((set) => set.required).map(({ options }) => options) ?? queries.map(({ id }) => [[id]]);
  return (credentials) => {
    if (credentials.some(({ queryId }) => queryId !== undefined && !queries.some(({ id }) => id === queryId))) {
      return 'The answer names a query that was not asked.';
    }
    const answered = new Set<string>();
    for (const query of queries) {
      const given = credentials.filter(({ queryId }) => (queryId ?? query.id) === query.id);
      const matching = given.filter((credential) => fits(query, credential));
      if (matching.length > 0) answered.add(query.id);
      if (given.some(({ queryId }) => queryId !== undefined)) {
        if (matching.length === 0) return `The credential given for ${query.id} is not what that query asks for.`;
        if (matching.length > 1 && !query.multiple) return `The query ${query.id} asks for only one credential.`;
      }
    }
    const unmet = required.find((options) => !options.some((ids) => ids.every((id) => answered.has(id))));
    return unmet && `No credential answers the query ${unmet.map((ids) => ids.join(' and ')).join(', or ')}.`;
  };
}
