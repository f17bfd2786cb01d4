import type { Report } from '@shared/report';
import { plural } from '@shared/text';
import type { CheckContext } from '../checks/context';
import { Findings, messageAndFacts, says } from '../checks/findings';
import { openToken } from '../formats/open';
import type { OpenedCredential, OpenedOther } from '../formats/opened';
import { isObject } from '../json';
import { decidingCheck } from './report';

export async function openHeld(context: CheckContext, item: unknown): Promise<OpenedCredential | OpenedOther> {
  const token = isObject(item) ? JSON.stringify(item) : item;
  const opened = typeof token === 'string' ? await openToken(token, context) : undefined;
  if (opened && opened.kind !== 'presentation') return opened;
  const found = opened ? 'another presentation' : 'something that is neither a token nor an object';
  const message = `Where a credential belongs, the presentation holds ${found}.`;
  return { kind: 'other', read: new Findings().fail('format', 'TOKEN_MALFORMED', message) };
}

/** The `credentials` check. `form` is what was found while reading the presentation, which may have refused them all. */
export function checkCredentials(credentials: Report[], form?: Findings): Findings {
  const findings = new Findings();
  for (const [index, report] of credentials.entries()) {
    const reason = decidingCheck(report);
    if (!reason) continue;
    const place =
      credentials.length > 1 ? says`Credential ${{ position: index + 1 }} of ${{ count: credentials.length }}: ` : '';
    const { status, code = 'CHECK_FAILED_TO_RUN' } = reason;
    findings.add({ id: 'credentials', status, code, ...messageAndFacts(says`${place}${{ inner: reason }}`) });
  }
  if (credentials.length > 0)
    return findings.otherwisePass('credentials', `It holds ${plural(credentials.length, 'valid credential')}.`);
  if (form?.checks.some(({ id }) => id === 'credentials')) return findings;
  findings.skip('credentials', 'It holds no credentials.');
  return findings.warn('NO_CREDENTIALS', 'The presentation holds no credentials, so it shows only who signed it.');
}
