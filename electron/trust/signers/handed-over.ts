import { Buffer } from 'node:buffer';
import { readOnce, type CheckContext } from '../checks/context';
import { Findings, says, sentence } from '../checks/findings';
import type { DidDocument } from '../records';
import type { Proof } from '../signatures/proof';
import { dateProofOf, timestampHashOf } from './date-proof';
import { listedFormOf, signedListIn } from './signed-list';

/** A former holder can sign any date with an ended key, so where the signer lists what it did sign, the date is no proof. */
export async function checkHandedOver(
  context: CheckContext,
  proof: Proof,
  document: DidDocument,
  fragment = '',
): Promise<Findings> {
  const findings = new Findings();
  const list = readOnce(context, signedListIn, document);
  const closedAt = list.closedAt.get(fragment);
  if (closedAt === undefined) return findings;
  const token = `${Buffer.from(proof.data).toString()}.${Buffer.from(proof.signature).toString('base64url')}`;
  if (list.listed.has(listedFormOf(timestampHashOf(token)))) return findings;
  const { knownAt = Infinity, gap } = await dateProofOf(context, token);
  if (knownAt <= closedAt) return findings;
  const stamp =
    gap === undefined ? 'No timestamp is from before that.' : `Its timestamp was not read. ${sentence(gap)}`;
  const message = says`The key was handed over at ${{ date: closedAt }}, and the signer does not list this among what it signed. ${stamp}`;
  return findings.unknown('key', 'KEY_HANDED_OVER', message);
}
