import type { Report } from '@shared/report';
import { plural } from '@shared/text';
import { openToken } from '../formats/open';
import type { Opened } from '../formats/opened';
import { judgeOther } from '../verify/credential';
import { Findings } from '../verify/findings';
import { Inquiry } from '../verify/inquiry';
import { summariseCredentials } from '../verify/presentation';
import { reportOf } from '../verify/report';
import { bundleOf, isBundle, type OpenedBundle } from './bundle';

type Judge = (inquiry: Inquiry, opened: Opened) => Promise<Report>;

/** The response has no proof of its own, so it is as good as the worst of its parts. */
export async function judgeBundle(inquiry: Inquiry, bundle: OpenedBundle, judge: Judge): Promise<Report> {
  const credentials = await Promise.all(bundle.parts.map((part) => judge(inquiry.aside(), part)));
  if (credentials.length > 0) summariseCredentials(inquiry, credentials);
  else inquiry.unknown('credentials', 'CLAIM_WITHHELD', "The wallet's response holds no credential.");
  inquiry.otherwisePass('format', "It is a wallet's response.");
  const report = reportOf(inquiry, bundle, { credentials });
  const summary = `The response holds ${plural(credentials.length, 'token')}, and each is valid.`;
  return report.verdict === 'valid' ? { ...report, summary } : report;
}

/** A response that holds one token gets that token's report. Anyone can encrypt, so the envelope proves nothing. */
export async function judgeEncrypted(inquiry: Inquiry, token: string, judge: Judge): Promise<Report> {
  const read = new Findings();
  const decrypted = await (await import('./decrypt')).decrypt(read, token, inquiry.of.options);
  if (!decrypted) return judgeOther(inquiry, { kind: 'other', format: 'wallet_response', read });
  const inner = new Inquiry({ ...inquiry.of, options: { ...inquiry.of.options, ...decrypted.request } });
  const opened = await Promise.all(decrypted.tokens.map((held) => openToken(held)));
  const parts = opened.flatMap((one) => (isBundle(one) ? one.parts : [one]));
  inner.pass('format', 'It came in an encrypted response, which the given key opened.');
  return judge(inner, parts.length === 1 && parts[0] ? parts[0] : bundleOf(parts));
}
