import type { Report } from '@shared/report';
import { plural } from '@shared/text';
import { openToken } from '../formats/open';
import type { OpenedCredential, OpenedOther, OpenedPresentation, Presenter } from '../formats/opened';
import { isObject } from '../json';
import { inquiryAtIssue } from './at-issue';
import { checkChallenge } from './challenge';
import { beginCredential, judgeCredential, judgeOther, type Begun } from './credential';
import { checkDates } from './dates';
import { Findings } from './findings';
import { explainUnbound, isKnownConfirmation } from './holder';
import type { Inquiry } from './inquiry';
import { otherNetworkOf } from './integrity';
import { reportOf } from './report';

export async function judgePresentation(inquiry: Inquiry, opened: OpenedPresentation): Promise<Report> {
  const { presentation } = opened;
  inquiry.adopt(opened.read);
  checkDates(inquiry, presentation.validity, inquiry.of.time, 'presentation');
  checkChallenge(inquiry, presentation.challenge);

  const held = await Promise.all(presentation.credentials.map(openHeld));
  const first = held.find((item) => item.kind === 'credential');
  const key = await opened.checkProof(inquiry, () => first && otherNetworkOf(inquiry, first.credential));
  const presenter = { did: presentation.holder, key };

  const begun = held.map((item) =>
    item.kind === 'credential' ? beginCredential(inquiryAtIssue(inquiry, item.credential.issuedAt), item) : item,
  );
  const all = begun.filter((item) => 'ownVerdict' in item);
  const nameOf = (index: number) => (held.length > 1 ? `Credential ${index + 1}` : 'The credential');
  const holders = held.map(() => new Findings());
  const credentials = await Promise.all(
    begun.map((item, index) =>
      'ownVerdict' in item
        ? judgeHeld(item, all, presenter, holders[index] as Findings, nameOf(index))
        : judgeOther(inquiry.aside(), item),
    ),
  );

  for (const findings of holders) inquiry.adopt(findings);
  if (all.length > 0)
    inquiry.otherwisePass('holder', 'What is presented belongs to the presenter, as far as the policy asks.');
  summariseCredentials(inquiry, credentials);
  return reportOf(inquiry, opened, { credentials });
}

async function judgeHeld(
  item: Begun,
  all: Begun[],
  presenter: Presenter,
  holder: Findings,
  name: string,
): Promise<Report> {
  const { report, bindings, provesPossession } = await judgeCredential(
    item,
    all.filter((other) => other !== item),
    presenter,
  );
  const { credential } = item.opened;
  // A proof of possession that answers this very nonce stands alone. Any other could have been copied from elsewhere.
  const standsAlone = provesPossession && item.inquiry.of.options.nonce !== undefined;
  const isUnread = credential.confirmation !== undefined && !isKnownConfirmation(credential.confirmation);
  if (isUnread)
    holder.unknown(
      'holder',
      'FORMAT_UNSUPPORTED',
      `${name} gives its holder's key in a form that is not supported.`,
      'cnf',
    );
  const bound = standsAlone || isUnread ? { ...credential, confirmation: undefined } : credential;
  for (const binding of bindings) {
    if ((standsAlone || isUnread) && binding.by === 'subject' && credential.holders.length === 0) continue;
    const reason = explainUnbound(bound, binding, presenter);
    if (reason === undefined) continue;
    if (!presenter.key && bound.confirmation) {
      holder.unknown(
        'holder',
        'HOLDER_UNPROVEN',
        `${name} is bound to a key, and who signed the presentation is not proven.`,
      );
    } else holder.fail('holder', 'HOLDER_MISMATCH', `${name} ${reason}.`);
    break;
  }
  return report;
}

async function openHeld(item: unknown): Promise<OpenedCredential | OpenedOther> {
  const token = isObject(item) ? JSON.stringify(item) : item;
  const opened = typeof token === 'string' ? await openToken(token) : undefined;
  if (opened && opened.kind !== 'presentation') return opened;
  const read = new Findings();
  const found = opened ? 'another presentation' : 'something that is neither a token nor an object';
  read.fail('format', 'TOKEN_MALFORMED', `Where a credential belongs, the presentation holds ${found}.`);
  return { kind: 'other', read };
}

export function summariseCredentials(inquiry: Inquiry, credentials: Report[]): void {
  for (const [index, { verdict, code = 'CHECK_FAILED_TO_RUN', checks, summary }] of credentials.entries()) {
    if (verdict === 'valid') continue;
    const reason = checks.find(({ message }) => summary.startsWith(message))?.message ?? summary;
    const message = credentials.length > 1 ? `Credential ${index + 1} of ${credentials.length}: ${reason}` : reason;
    if (verdict === 'invalid') inquiry.fail('credentials', code, message);
    else inquiry.unknown('credentials', code, message);
  }
  if (credentials.length > 0)
    return inquiry.otherwisePass('credentials', `It holds ${plural(credentials.length, 'valid credential')}.`);
  if (inquiry.checks.some(({ id }) => id === 'credentials')) return;
  inquiry.skip('credentials', 'It holds no credentials.');
  inquiry.warn('NO_CREDENTIALS', 'The presentation holds no credentials, so it shows only who signed it.');
}
