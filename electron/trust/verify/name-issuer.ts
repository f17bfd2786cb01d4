import { mixesAlphabets } from '@shared/names';
import type { Report } from '@shared/report';
import { revealInvisible } from '@shared/text';

/** A name is a stranger's text, so it stays inside quotation marks that it cannot close. */
const inQuotes = (name: string): string => `"${revealInvisible(name).replace(/["“”„‟″＂]/g, "'")}"`;

function issuerNameOf({ issuer, chain, checks }: Report): Report['issuerName'] {
  const [{ did, name, vouchedBy } = {}] = chain;
  // A forgery names the organisation that it imitates.
  const isOwn = checks.every(({ id, status }) => status === 'pass' || (id !== 'signature' && id !== 'key'));
  if (!name || !vouchedBy || did !== issuer || !isOwn) return undefined;
  return { name, vouchedBy: { did: vouchedBy, name: chain.find((link) => link.did === vouchedBy)?.name } };
}

/** Says who the issuer is, and on whose word. A presentation speaks for its only credential. */
export function nameIssuer(report: Report): void {
  const own = issuerNameOf(report);
  if (own) report.issuerName = own;
  const [only, another] = report.credentials;
  const named = own ?? (another ? undefined : only?.issuerName);
  if (!named) return;
  const { name, vouchedBy } = named;
  const voucher = vouchedBy.name ? `${inQuotes(vouchedBy.name)} (${vouchedBy.did})` : vouchedBy.did;
  const sentence = ` The issuer is ${inQuotes(name)}, on the word of ${voucher}.`;

  report.summary += sentence + (mixesAlphabets(name) ? ' That name mixes alphabets, and may imitate another.' : '');
}
