import { ebsiReader } from '@app/mirror/clients';
import { named } from '@app/mirror/names/named';
import type { JobMark } from '@app/signing/jobs/earlier-jobs';
import type { Proposal } from '@app/signing/proposal';
import { reasonOf } from '@app/verify/judge-share';
import type { Context, Task } from '@app/workspace/context';
import { ROLE_NAMES, type InvitationContents } from '@shared/chain';
import { describeTerms, nameAndDid, nameOf } from '@shared/chain-words';
import { errorWith, TrustdeskError } from '@shared/errors/index';
import { activeKey, type Identity } from '@shared/identity';
import { verdictOf } from '@shared/report';
import type { DidDocument } from '@trust/records';
import { termsOf } from '../accreditations/choose-attributes';
import { readIssuerAttributes, type IssuerAttribute } from '../accreditations/issuer-attributes';
import { openJudge } from '../accreditations/judge';
import { attributeIdsNamed } from '../accreditations/read-terms';
import { fileStep } from '../accreditations/registry-calls';
import { keysKnown } from '../documents/registered-keys';
import { registrationSteps } from '../documents/registration';
import { publicityWarnings } from '../grant/particulars';
import type { OpenedInvitation } from './open-invitation';

type Credential = OpenedInvitation['credentials'][number];

const unusable = errorWith('INVITATION_UNUSABLE');

export function contentsOf(context: Context, { identity, credentials }: OpenedInvitation): InvitationContents {
  return {
    did: identity.did,
    identity: identity.name,
    fingerprint: activeKey(identity, 'control')?.fingerprint,
    credentials: credentials.map((terms) => ({
      role: terms.role,
      from: named(context, terms.issuer),
      scope: terms.scope,
      attributeId: attributeIdsNamed(context, terms)[0],
      expires: terms.expires,
    })),
  };
}

async function assertValid(context: Context, { token, role }: Credential): Promise<void> {
  const { checks } = await (await openJudge(context)).token(token);
  // A root is pinned once it exists, and what it accepts comes from the Support Office, which nobody pins.
  const isAboveRoots = role === 'root' || role === 'onboard';
  const faults = checks.filter(({ code, cause }) => code && !(isAboveRoots && cause === 'support-office'));
  const [verdict, reason] = [verdictOf(faults), reasonOf(faults)];
  if (verdict === 'valid') return;
  const what = role === 'onboard' ? 'authorisation to onboard' : 'accreditation';
  if (verdict === 'invalid') throw unusable(`The ${what} in the invitation is not valid. ${reason}`);
  throw new TrustdeskError('CHAIN_UNAVAILABLE', `The ${what} in the invitation could not be checked. ${reason}`);
}

function assertStillOurs({ name, did, keys }: Identity, document: DidDocument, wasOnboarded: boolean): void {
  const known = keysKnown(document, keys);
  if (known === 'none') {
    throw new TrustdeskError('INVITATION_UNUSABLE', `${did} is registered with keys that ${name} does not hold.`, {
      remedy: wasOnboarded
        ? 'Someone else may have used this invitation. Tell the accreditor at once, and start again with a new identity.'
        : 'Import the keys of that DID with `trustdesk identity import`.',
    });
  }
}

/** Older tools leave the attribute's id out of the credential. Then there must be one reservation that fits. */
function attributeFor(
  context: Context,
  credential: Credential,
  attributes: readonly IssuerAttribute[],
): IssuerAttribute {
  const { role, issuer, token } = credential;
  const ids = attributeIdsNamed(context, credential);
  const [attribute, another] = attributes.filter((held) =>
    ids.length > 0
      ? ids.includes(held.attributeId) || ids.includes(held.revisionId)
      : held.filed?.token === token ||
        (held.filing === 'invited' && held.role === role && (role === 'root' || held.tao === issuer)),
  );
  if (!attribute)
    throw unusable('The accreditor has not reserved an attribute for this accreditation in the registry.');
  if (another) throw unusable('The accreditation names no attribute, and more than one is reserved for it.');
  if (attribute.filing === 'revoked') throw unusable('The accreditor has withdrawn or revoked this accreditation.');
  if (attribute.role !== role) {
    throw unusable(
      `The credential is for a ${ROLE_NAMES[role]}, but its attribute is reserved for a ${attribute.issuerType}.`,
    );
  }
  return attribute;
}

/** The registry takes no body twice, and an older one must not displace its own renewal. */
async function isStillToFile(context: Context, credential: Credential, held: IssuerAttribute, { signal }: Task) {
  if (held.filed?.token === credential.token) return false;
  const reader = ebsiReader(context);
  const { did, attributeId } = held;
  const latest = await reader.listedAttribute(did, attributeId, { signal });
  const revisions = await reader.history(did, attributeId, latest, { signal });
  if (revisions.some(({ body }) => body === credential.token)) {
    if (held.filing === 'invited') throw unusable('This accreditation was revoked. A newer invitation reinstates it.');
    return false;
  }
  const { filed } = held;
  return !filed || filed.issuer !== credential.issuer || (filed.issuedAt ?? '') <= (credential.issuedAt ?? '');
}

/** Whatever is still missing of DID, keys and accreditations. Gives nothing if all of it is in the registries. */
export async function acceptProposal(
  context: Context,
  opened: OpenedInvitation,
  task: Task,
): Promise<Proposal | undefined> {
  const { identity, credentials } = opened;
  const { did, name } = identity;
  const reader = ebsiReader(context);
  const document = await reader.didDocument(did, { signal: task.signal });
  const onboarding = credentials.findLast(({ role }) => role === 'onboard');
  if (document) assertStillOurs(identity, document, onboarding !== undefined);
  else if (!onboarding) {
    throw new TrustdeskError(
      'INVITATION_UNUSABLE',
      `The DID of ${name} is not registered, and nothing here authorises that.`,
      { remedy: 'Ask the accreditor for an authorisation to onboard, and accept the two together.' },
    );
  }

  const attributes = await readIssuerAttributes(context, did, task);
  const filings = new Map<IssuerAttribute, Credential>();
  for (const credential of credentials.toSorted((a, b) => (a.issuedAt ?? '').localeCompare(b.issuedAt ?? ''))) {
    if (credential.role === 'onboard') continue;
    const held = attributeFor(context, credential, attributes);
    if (await isStillToFile(context, credential, held, task)) filings.set(held, credential);
  }
  const used = [...filings.values(), ...(!document && onboarding ? [onboarding] : [])];
  for (const credential of used) await assertValid(context, credential);

  const steps = await registrationSteps(context, identity, document, onboarding?.token);
  let isFirst = filings.size > 0 && !(await reader.issuer(did, { signal: task.signal }))?.hasAttributes;
  for (const [{ attributeId }, { token }] of filings) {
    steps.push(fileStep({ did, name }, attributeId, token, { isFirst }));
    isFirst = false;
  }
  const isShared = document !== undefined && onboarding !== undefined && keysKnown(document, identity.keys) === 'some';
  // Whoever used the invitation first can list our public keys beside their own, and would be accredited with us.
  if (isShared) {
    throw new TrustdeskError(
      'INVITATION_UNUSABLE',
      `${did} has been registered since it was invited, and has keys or controllers that ${name} does not hold.`,
      {
        remedy:
          'See them with `trustdesk did show`. If you did not add them, tell the accreditor at once, and give it no fingerprint. If you did, and are not accredited yet, ask it to withdraw this invitation and make a new one.',
      },
    );
  }
  if (steps.length === 0) return undefined;

  const from = named(context, (used[0] ?? credentials[0])?.issuer ?? '');
  const roles = [...filings.values()].map((credential) => `a ${describeTerms(credential)}`).join(' and ');
  const effects = [!document && 'registers its DID', roles && `becomes ${roles}`].filter(Boolean);
  const mark: JobMark = { operation: 'accept', as: did };
  return {
    title: `Accept the invitation from ${nameOf(from)}`,
    summary: `${nameAndDid(identity)} ${effects.join(' and ') || 'registers its signing key'}, on the word of ${nameAndDid(from)}.`,
    changes: [
      ...(document
        ? []
        : [{ subject: 'DID', before: 'Not registered', after: 'Registered, with keys that last ten years' }]),
      ...[...filings].map(([held, credential]) => ({
        subject: name,
        before: held.filed ? termsOf(held) : 'Invited',
        after: describeTerms(credential),
      })),
    ],
    warnings: [...filings.values()].flatMap(({ particulars }) => publicityWarnings(particulars)),
    steps,
    result: { ...mark, did, attributeIds: [...filings.keys()].map(({ attributeId }) => attributeId) },
  };
}
