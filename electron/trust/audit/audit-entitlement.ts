import type { FindingCode } from '@shared/findings';
import { pathAbove } from '../chain/walk';
import { openPublished } from '../formats/open';
import type { Attribute } from '../records';
import type { Inquiry } from '../verify/inquiry';

/** What can be so at one moment and not at another. Lasting faults have rules of their own. */
const LAPSES = new Set<FindingCode | undefined>([
  'ACCREDITATION_EXPIRED',
  'ACCREDITATION_NOT_YET_VALID',
  'ACCREDITATION_PENDING',
  'ACCREDITATION_NOT_FOUND',
  'ACCREDITATION_EXCEEDED',
]);

/** Why the accreditor could not grant this at the inquiry's moment. A status list has no past, and so does not count. */
export async function lackOfEntitlement(inquiry: Inquiry, filed: Attribute): Promise<FindingCode | undefined> {
  const opened = await openPublished(filed.body);
  if (filed.issuerType === 'RootTAO' || opened.kind !== 'credential') return undefined;
  const { verdict, checks, chain } = await pathAbove(inquiry, filed, opened.credential, 'The accreditation');
  if (verdict !== 'invalid') return undefined;
  if (chain.some(({ issuerType }) => issuerType === 'Revoked')) return 'ACCREDITATION_REVOKED';
  return checks.find(({ status, code }) => status === 'fail' && LAPSES.has(code))?.code;
}
