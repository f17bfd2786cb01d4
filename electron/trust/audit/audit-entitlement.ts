import type { FindingCode } from '@shared/findings';
import { pathAbove } from '../chain/walk';
import type { CheckContext } from '../checks/context';
import { openPublished } from '../formats/open';
import type { Attribute } from '../records';

/** What can be so at one moment and not at another. Lasting faults have rules of their own. */
const LAPSES = new Set<FindingCode | undefined>([
  'ACCREDITATION_EXPIRED',
  'ACCREDITATION_NOT_YET_VALID',
  'ACCREDITATION_PENDING',
  'ACCREDITATION_NOT_FOUND',
  'ACCREDITATION_EXCEEDED',
]);

/** Why the accreditor could not grant this at the judged moment. A status list has no past, and so does not count. */
export async function lackOfEntitlement(context: CheckContext, filed: Attribute): Promise<FindingCode | undefined> {
  const opened = await openPublished(context, filed.body);
  if (filed.issuerType === 'RootTAO' || opened.kind !== 'credential') return undefined;
  const { verdict, checks, chain } = await pathAbove(context, filed, opened.credential, 'The accreditation');
  if (verdict !== 'invalid') return undefined;
  if (chain.some(({ issuerType }) => issuerType === 'Revoked')) return 'ACCREDITATION_REVOKED';
  return checks.find(({ status, code }) => status === 'fail' && LAPSES.has(code))?.code;
}
