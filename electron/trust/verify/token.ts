import type { Report } from '@shared/report';
import { plural } from '@shared/text';
import { child, type CheckContext } from '../checks/context';
import { Findings } from '../checks/findings';
import { responseOf, isResponse, type OpenedResponse } from '../formats/response';
import { openToken } from '../formats/open';
import type { Opened } from '../formats/opened';
import { verifyCredential, verifyOther, verifyPresentation } from './checklist';
import { checkCredentials } from './held-credentials';
import { FORMAT_NAMES, reportOf } from './report';

/** Whatever was sent: one token, a wallet's response with several, or either of them encrypted. */
export async function verifyToken(context: CheckContext, token: string): Promise<Report> {
  const opened = await openToken(token, context);
  const isLocked = opened.kind === 'other' && opened.read.checks.some(({ code }) => code === 'DECRYPTION_KEY_MISSING');
  return isLocked && context.options.decryptKeys?.length
    ? verifyEncrypted(context, token)
    : verifyOpened(context, opened);
}

function verifyOpened(context: CheckContext, opened: Opened): Promise<Report> {
  if (opened.kind === 'presentation') return verifyPresentation(context, opened);
  if (opened.kind === 'credential') return verifyCredential(context, opened);
  return isResponse(opened) ? verifyParts(context, opened) : verifyOther(context, opened);
}

/** The response has no proof of its own, so it is as good as the worst of its parts. */
async function verifyParts(context: CheckContext, opened: OpenedResponse, envelope = new Findings()): Promise<Report> {
  const credentials = await Promise.all(opened.parts.map((part) => verifyOpened(child(context), part)));
  const findings = envelope.otherwisePass('format', FORMAT_NAMES.wallet_response);
  if (credentials.length > 0) findings.adopt(checkCredentials(credentials));
  else findings.unknown('credentials', 'CLAIM_WITHHELD', "The wallet's response holds no credential.");
  const report = reportOf(context, opened, findings, { credentials });
  const summary = `The response holds ${plural(credentials.length, 'token')}, and each is valid.`;
  return report.verdict === 'valid' ? { ...report, summary } : report;
}

/** A response that holds one token gets that token's report. Anyone can encrypt, so the envelope proves nothing. */
async function verifyEncrypted(context: CheckContext, token: string): Promise<Report> {
  const read = new Findings();
  const decrypted = await (await import('./decrypt')).decrypt(read, token, context.options); // hpke, jose
  if (!decrypted) return verifyOther(context, { kind: 'other', format: 'wallet_response', read });
  read.pass('format', 'It came in an encrypted response, which the given key opened.');
  const inner = child(context, { ...context.options, ...decrypted.request });
  const opened = await Promise.all(decrypted.tokens.map((held) => openToken(held, context)));
  const parts = opened.flatMap((one) => (isResponse(one) ? one.parts : [one]));
  const [only] = parts;
  if (!only || parts.length > 1) return verifyParts(inner, responseOf(parts), read);
  return verifyOpened(inner, { ...only, read: read.adopt(only.read) });
}
