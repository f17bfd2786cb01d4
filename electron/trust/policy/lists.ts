import { withoutTrailingSlash } from '@shared/text';
import type { CheckContext } from '../checks/context';
import { Findings, says } from '../checks/findings';
import { answerOrUnknown } from '../checks/references';
import { idOf, isObject, listOf, parseJson, textOf, valueAt } from '../json';
import type { JsonObject } from '../records';

// Newer registries give an issuer's attributes in one answer only when asked for the older shape.
const V5_ROUTE = 'v5/issuers/DID?version=deprecated';
const ROUTES = ['v4/issuers/DID', 'v3/issuers/DID', V5_ROUTE];
const MOST_PAGES = 20;

/**
 * An issuer's attributes in an EBSI-style list. Undefined if the list could not say, which is recorded. An address that
 * ends in `/v5` is asked at that version alone, since an older one beside it may not know of a revocation.
 */
export async function lookUpIssuer(
  context: CheckContext,
  findings: Findings,
  listUrl: string,
  issuer: string,
): Promise<JsonObject[] | 'absent' | undefined> {
  if (!/^\w+:[!-~]+$/.test(issuer)) return 'absent';
  const reference = { check: 'policy', what: says`The list ${{ url: listUrl }}` } as const;
  const segment = encodeURIComponent(issuer).replaceAll('%3A', ':');
  const base = withoutTrailingSlash(listUrl).replace(/\/v5$/, '');
  for (const route of base === withoutTrailingSlash(listUrl) ? ROUTES : [V5_ROUTE]) {
    const url = `${base}/${route.replace('DID', () => segment)}`;
    const answer = await context.evidence.request({ url, accept: 'application/json', configured: true });
    if (answer.state === 'answered' && [400, 404].includes(answer.status)) continue;
    const text = answerOrUnknown(findings, answer, reference)?.body;
    if (text === undefined) return undefined;
    const body = parseJson(text);
    const stated = isObject(body) && body.did === issuer ? (body.attributes ?? []) : undefined;
    const isLinked = route === V5_ROUTE && typeof stated === 'string';
    const inline = stated === undefined ? undefined : listOf(stated);
    const attributes = isLinked ? await readOneByOne(context, `${base}/v5/issuers/${segment}/attributes`) : inline;
    if (attributes?.every(isObject)) return attributes;
    const message = says`${reference.what} did not answer with this issuer's entry.`;
    return void findings.unknown('policy', 'HOST_UNAVAILABLE', message);
  }
  return 'absent';
}

/** For a v5 list that has no older shape. Undefined unless all were read. Its links are not followed to other hosts. */
async function readOneByOne(context: CheckContext, url: string): Promise<unknown[] | undefined> {
  const read = async (suffix: string): Promise<unknown> => {
    const answer = await context.evidence.request({ url: url + suffix, accept: 'application/json', configured: true });
    return answer.state === 'answered' && answer.status === 200 ? parseJson(answer.body) : undefined;
  };
  const attributes: unknown[] = [];
  for (let pages = 0, query = ''; pages < MOST_PAGES; pages++) {
    const page = await read(query);
    if (!isObject(page) || !Array.isArray(page.items)) return undefined;
    for (const item of page.items) {
      const attribute = valueAt(await read(`/${encodeURIComponent(idOf(item) ?? '')}`), 'attribute');
      if (!attribute) return undefined;
      attributes.push(attribute);
    }
    const next = textOf(valueAt(page, 'links.next'));
    if (typeof page.total === 'number' ? attributes.length >= page.total : !next) return attributes;
    const following = /\?.*/.exec(next ?? '')?.[0];
    if (!following || following === query) return undefined;
    query = following;
  }
  return undefined;
}
