import { propose } from '@app/signing/jobs/propose';
import type { Proposal } from '@app/signing/proposal';
import type { Context, Task } from '@app/workspace/context';
import { knownIdentity } from '@app/workspace/stores/identities';
import { typesOf } from '@shared/chain-words';
import { hasCode } from '@shared/errors/index';
import { acceptProposal } from '../../accept/accept';
import { openInvitation } from '../../accept/open-invitation';
import { readTerms } from '../../accreditations/read-terms';
import {
  alone,
  applications,
  secretsOf,
  describeApplication,
  keep,
  requireApplication,
  setbacks,
  type WalletSecrets,
  type Pending,
  type StoredApplication,
} from './applications';
import { askStep, hostedWallet } from './apply';
import { isIssuerDown, postWithToken, type Reply } from './http';
import { readAnswer } from './read-answer';

/** Only these end the waiting. EBSI has no agreed answer for "not yet", so any other leaves the request open. */
const FINAL_ERRORS = ['credential_request_denied', 'invalid_transaction_id', 'invalid_token'];

type Polled = Partial<Record<'credential' | 'refusal' | 'setback', string>>;

async function poll(context: Context, did: string, { endpoint, bearer, transaction, kind }: Pending): Promise<Polled> {
  let reply: Reply | undefined;
  try {
    reply = await postWithToken(context, endpoint, bearer, transaction ? { transaction_id: transaction } : undefined);
    return reply.json.error === 'issuance_pending' ? {} : readAnswer(reply, kind, did);
  } catch (error) {
    if (isIssuerDown(error)) return { setback: error.message };
    if (!hasCode(error, 'ISSUER_REFUSED')) throw error;
    return FINAL_ERRORS.includes(String(reply?.json.error)) ? { refusal: error.message } : { setback: error.message };
  }
}

async function collect(context: Context, application: StoredApplication, belongings: WalletSecrets): Promise<void> {
  for (const pending of [...belongings.pending]) {
    const { credential, refusal, setback } = await poll(context, application.did, pending);
    setbacks(context).set(application.id, setback);
    if (credential) belongings.credentials.push(credential);
    else if (refusal) {
      Object.assign(application, { refusal, later: undefined });
      // Without the onboarding, an accreditation is of no use.
      if (pending.kind.role === 'onboard') belongings.pending = [];
    } else continue;
    belongings.pending = belongings.pending.filter((other) => other !== pending);
    await keep(context, application, belongings);
    if (belongings.pending.length === 0) return;
  }
}

function missingTypeWarnings({ aim }: StoredApplication, tokens: readonly string[]): string[] {
  const granted = typesOf(tokens.flatMap((token) => readTerms(token)?.scope ?? [])).map((type) => type.toLowerCase());
  const missing = aim?.types.filter((type) => !granted.includes(type.toLowerCase())) ?? [];
  return missing.length > 0 && granted.length > 0 ? [`${missing.join(', ')} was asked for, and was not granted.`] : [];
}

/** Whatever the registries still lack of what has arrived, and then the accreditation that was left for later. */
async function nextProposal(context: Context, application: StoredApplication, tokens: string[], task: Task) {
  const { id, did, issuer, dialect, what, aim, later, kinds } = application;
  if (tokens.length === 0 || !kinds.some(({ role }) => role)) return undefined;
  const text = tokens.filter((token) => readTerms(token)?.role).join('\n');
  const accepting = text
    ? await acceptProposal(context, await openInvitation(context, { text }, did), task)
    : undefined;
  const identity = knownIdentity(context, did);
  if (!later) {
    const warnings = missingTypeWarnings(application, tokens);
    return accepting && { ...accepting, warnings, title: `Register what ${identity.name} obtained` };
  }
  const walletUrl = application.isSelfHosted ? await hostedWallet(context, identity) : application.walletUrl;
  const step = askStep(identity, { id, did, issuer, dialect, what, aim, walletUrl, kinds: [later] });
  const asking = `It then asks ${issuer} for its accreditation, and shows its authorisation to onboard if that is asked for.`;
  return {
    ...accepting,
    title: accepting ? `Register the DID of ${identity.name}` : 'Ask for the accreditation',
    summary: `${accepting?.summary ?? `The DID of ${identity.name} is registered.`} ${asking}`,
    steps: [...(accepting?.steps ?? []), step],
  } satisfies Proposal;
}

export function advance(context: Context, id: string, task: Task) {
  return alone(context, task, async () => {
    const application = requireApplication(context, id);
    if (!application.belongings) application.refusal ??= 'The issuer gave nothing.';
    let proposal: Proposal | undefined;
    if (application.state === 'waiting' || application.state === 'received') {
      const belongings = await secretsOf(context, application);
      await collect(context, application, belongings);
      if (belongings.pending.length === 0) {
        proposal = await nextProposal(context, application, belongings.credentials, task);
        if (!proposal) application.state = application.refusal ? 'declined' : 'done';
        applications(context).save(application);
      }
    }
    return { application: describeApplication(context, application), review: proposal && propose(context, proposal) };
  });
}
