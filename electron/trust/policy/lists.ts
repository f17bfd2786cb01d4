import type { ParticipantsList } from '@shared/policy';
import { isObject, listOf, parseJson } from '../json';
import type { JsonObject } from '../records';
import { bestOf, shown } from '../verify/findings';
import type { Inquiry } from '../verify/inquiry';
import { bodyOrUnknown } from '../verify/references';
import type { Candidate } from './apply-policy';

// Newer registries give an issuer's attributes only when asked for the older shape.
const ROUTES = ['v4/issuers/DID', 'v3/issuers/DID', 'v5/issuers/DID?version=deprecated'];

export const withoutSlash = (url: string): string => url.replace(/\/+$/, '');

/** An issuer's attributes in an EBSI-style list. Undefined if the list could not say, which is recorded. */
export async function lookUpIssuer(
  inquiry: Inquiry,
  listUrl: string,
  issuer: string,
): Promise<JsonObject[] | 'absent' | undefined> {
  if (!/^\w+:[!-~]+$/.test(issuer)) return 'absent';
  const reference = { check: 'policy', what: `The list ${shown(listUrl)}` } as const;
  const segment = encodeURIComponent(issuer).replaceAll('%3A', ':');
  for (const route of ROUTES) {
    const url = `${withoutSlash(listUrl)}/${route.replace('DID', () => segment)}`;
    const answer = await inquiry.request({ url, accept: 'application/json', configured: true });
    if (answer.state === 'answered' && [400, 404].includes(answer.status)) continue;
    const text = bodyOrUnknown(inquiry, answer, reference);
    if (text === undefined) return undefined;
    const body = parseJson(text);
    const attributes = isObject(body) && body.did === issuer ? listOf(body.attributes) : undefined;
    if (attributes?.every(isObject)) return attributes;
    return void inquiry.unknown(
      'policy',
      'HOST_UNAVAILABLE',
      `${reference.what} did not answer with this issuer's entry.`,
    );
  }
  return 'absent';
}

export async function checkParticipants(
  inquiry: Inquiry,
  lists: ParticipantsList[],
  candidate: Candidate,
): Promise<void> {
  const { issuer = '' } = candidate.opened.credential;
  const best = await bestOf(lists, async ({ type, url }) => {
    const findings = inquiry.aside();
    if (type === 'gaia-x') await (await import('./gaia-x')).checkGaiaXParticipant(findings, url, candidate);
    else await checkEbsiParticipant(findings, url, issuer);
    return findings;
  });
  if (best && (best.verdict !== 'invalid' || lists.length === 1)) inquiry.adopt(best);
  else
    inquiry.fail(
      'policy',
      'ISSUER_NOT_TRUSTED',
      `None of the policy's participants lists knows the issuer ${shown(issuer)}.`,
    );
}

async function checkEbsiParticipant(inquiry: Inquiry, url: string, issuer: string): Promise<void> {
  const attributes = await lookUpIssuer(inquiry, url, issuer);
  const refuse = (predicate: string) =>
    inquiry.fail(
      'policy',
      'ISSUER_NOT_TRUSTED',
      `The issuer ${shown(issuer)} ${predicate} the participants list ${shown(url)}.`,
    );
  if (attributes === 'absent') refuse('is not in');
  else if (attributes?.length && attributes.every(({ issuerType }) => issuerType === 'Revoked'))
    refuse('is revoked in');
  else if (attributes) inquiry.pass('policy', `The issuer is in the participants list ${shown(url)}.`);
}
