import { mixesAlphabets, NAME_DOUBTS } from '@shared/names';
import type { ChainLink, Report } from '@shared/report';
import { isWellSigned } from '@shared/report-parts';
import { revealInvisible } from '@shared/text';
import type { CheckContext } from '../checks/context';

/** A name is a stranger's text, so it stays inside quotation marks that it cannot close. */
const inQuotes = (name: string): string => `"${revealInvisible(name).replace(/["“”„‟″＂]/g, "'")}"`;

/** Marks each name that could pass for another organisation's. */
export async function withNameDoubts(context: CheckContext, chain: ChainLink[]): Promise<ChainLink[]> {
  const marked: ChainLink[] = [];
  for (const link of chain) {
    const { did, name } = link;
    const answer = name === undefined ? undefined : await context.evidence.nameDoubt(did, name);
    const known = answer?.state === 'found' ? answer.value.doubt : undefined;
    const nameDoubt = name && mixesAlphabets(name) ? 'mixed-alphabets' : known;
    marked.push(nameDoubt ? { ...link, nameDoubt } : link);
  }
  return marked;
}

function issuerNameOf({ issuer, chain, checks }: Report): Report['issuerName'] {
  const [{ did, name, vouchedBy, nameDoubt: doubt } = {}] = chain;
  // A forgery names the organisation that it imitates.
  if (!name || !vouchedBy || did !== issuer || !isWellSigned(checks)) return undefined;
  const voucher = { did: vouchedBy, name: chain.find((link) => link.did === vouchedBy)?.name };
  return { name, ...(doubt && { doubt }), vouchedBy: voucher };
}

function sentencesOn({ issuerName, chain }: Report): string[] {
  const sentences: string[] = [];
  const voucher = issuerName?.vouchedBy;
  if (issuerName && voucher) {
    const whose = voucher.name ? `${inQuotes(voucher.name)} (${voucher.did})` : voucher.did;
    sentences.push(`The issuer is ${inQuotes(issuerName.name)}, on the word of ${whose}.`);
  }
  for (const [index, { did, name, vouchedBy, nameDoubt, status, ending }] of chain.entries()) {
    const isNamed = index === 0 ? issuerName !== undefined : did === voucher?.did;
    const isAtFault = index > 0 && (status !== 'pass' || ending !== undefined);
    if (!name || (!isNamed && !isAtFault)) continue;
    if (!isNamed) sentences.push(`${did} is ${inQuotes(name)}, on the word of ${vouchedBy}.`);
    if (nameDoubt) sentences.push(`Check the DID of ${inQuotes(name)} (${NAME_DOUBTS[nameDoubt]}).`);
  }
  return sentences;
}

/** Says who the issuer is, on whose word, and who above it is at fault. A presentation speaks for its only credential. */
export function nameIssuer(report: Report): void {
  const own = issuerNameOf(report);
  if (own) report.issuerName = own;
  const [only, another] = report.credentials;
  report.summary = [report.summary, ...sentencesOn(only && !another ? only : report)].join(' ');
}
