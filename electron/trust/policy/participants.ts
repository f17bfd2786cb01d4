import type { ParticipantsList } from '@shared/policy';
import type { CheckContext } from '../checks/context';
import { bestOf, Findings, says } from '../checks/findings';
import type { Candidate } from './candidate';
import { checkGaiaXParticipant } from './gaia-x';
import { lookUpIssuer } from './lists';

export async function checkParticipants(
  context: CheckContext,
  lists: ParticipantsList[],
  candidate: Candidate,
): Promise<Findings> {
  const { issuer = '' } = candidate.opened.credential;
  const best = await bestOf(lists, ({ type, url }) =>
    type === 'gaia-x' ? checkGaiaXParticipant(context, url, candidate) : checkEbsiParticipant(context, url, issuer),
  );
  if (best && (best.verdict !== 'invalid' || lists.length === 1)) return best;
  const message = says`None of the policy's participants lists knows the issuer ${{ did: issuer }}.`;
  return new Findings().fail('policy', 'ISSUER_NOT_TRUSTED', message);
}

async function checkEbsiParticipant(context: CheckContext, url: string, issuer: string): Promise<Findings> {
  const findings = new Findings();
  const attributes = await lookUpIssuer(context, findings, url, issuer);
  const list = says`the participants list ${{ url }}`;
  const refuse = (predicate: string) =>
    findings.fail('policy', 'ISSUER_NOT_TRUSTED', says`The issuer ${{ did: issuer }} ${predicate} ${list}.`);
  if (attributes === 'absent') refuse('is not in');
  else if (attributes?.length && attributes.every(({ issuerType }) => issuerType === 'Revoked'))
    refuse('is revoked in');
  else if (attributes) findings.pass('policy', says`The issuer is in ${list}.`);
  return findings;
}
