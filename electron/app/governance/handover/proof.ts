import { ebsiReader } from '@app/mirror/clients';
import type { Context, Task } from '@app/workspace/context';
import { invitationStore } from '@app/workspace/stores/invitations';
import { controlsDid } from '@ebsi/writing/control';
import { policiesHeld } from '@ebsi/writing/policies';
import type { HandoverProof, ProofCheck } from '@shared/api/handover';
import { isWaiting } from '@shared/campaigns';
import type { Identity } from '@shared/identity';
import { plural } from '@shared/text';
import { DAY_SECONDS } from '@shared/time';
import { addressOf } from '@trust/keys/address';
import { signedListIn } from '@trust/signers/signed-list';
import { keysInDays, waysIn } from '../documents/control';
import { handoversOf, recoveryKeyIds, type EndedKey } from '../documents/outside-keys';
import { foreignControllers } from '../documents/registered-keys';
import { namedKey, readSubject, type Subject } from '../documents/subject';
import { refreshInvitations } from '../invitations/progress';
import { hasLostItsKey } from '../invitations/write-invitation';
import { describeList, statusListStore } from '../status/lists';
import { refreshList } from '../status/sign-list';
import { withFutureKeys } from './take-over';

const check = (status: ProofCheck['status'], message: string): ProofCheck => ({ status, message });

/** The contract is asked, since a document can hide a key that still has control. */
async function checkEnded(context: Context, subject: Subject, { id, label, publicJwk }: EndedKey): Promise<ProofCheck> {
  if (subject.listed.some((key) => key.id === id))
    return check('fail', `The old ${label} is still in the DID document. Finish the job with \`trustdesk tx retry\`.`);
  if (publicJwk?.crv !== 'secp256k1')
    return check('pass', `The old ${label} has ended: nothing that it dates from now on verifies.`);
  const address = addressOf(publicJwk);
  if (await controlsDid(ebsiReader(context), subject.did, address))
    return check('fail', `The registry still lets the old ${label} change the DID.`);
  const policies = await policiesHeld(ebsiReader(context), address);
  if (policies.length > 0)
    return check(
      'fail',
      `The old ${label} still holds ${policies.join(', ')}. Ask the network's operator to remove that.`,
    );
  return check('pass', `The registry gives the old ${label} (${address}) no control and no policy.`);
}

function checkBackdating(
  { document }: Subject,
  { id, label, isListed }: EndedKey & { isListed?: boolean },
): ProofCheck {
  if (signedListIn(document).closedAt.has(id))
    return check('pass', `The DID document lists what the old ${label} signed, so nothing that it backdates is valid.`);
  const message = `The DID document does not list what the old ${label} signed, so a credential that it backdates is valid.`;
  return check(isListed ? 'fail' : 'warning', message);
}

function checkOthers(context: Context, subject: Subject, ended: readonly EndedKey[], kept: string[]): ProofCheck[] {
  const recovery = recoveryKeyIds(context, subject.did);
  const keys = subject.listed
    .map(({ id }) => namedKey(subject, id))
    .filter(({ id, held }) => !held && !ended.some((key) => key.id === id));
  const others = [...keys, ...foreignControllers(context, subject).map((id) => ({ id, label: `controller ${id}` }))];
  if (others.length === 0) return [check('pass', 'The DID has no other key or controller.')];
  return others.map(({ id, label }) => {
    if (kept.includes(id)) return check('warning', `The ${label} was kept. Make sure that the former holder lacks it.`);
    if (recovery.includes(id)) return check('pass', `The ${label} is a recovery key that was made here.`);
    return check('fail', `The DID has the ${label}, which this workspace does not hold.`);
  });
}

async function checkLists(context: Context, did: string, task: Task): Promise<ProofCheck[]> {
  const checks: ProofCheck[] = [];
  for (const { id } of statusListStore(context).list(did)) {
    const { state, problem = '' } = describeList(context, await refreshList(context, id, task));
    checks.push(
      state === 'published'
        ? check('pass', `Verifiers get the status list ${id}, signed with the new key.`)
        : check('fail', `Verifiers do not get the status list ${id} as the new key signs it. ${problem}`.trim()),
    );
  }
  return checks;
}

/** Read from the registries each time, and not from what the job reported. */
export async function proveHandover(
  context: Context,
  { did }: Identity,
  task: Task,
): Promise<HandoverProof | undefined> {
  const handovers = handoversOf(context, did);
  const last = handovers.at(-1);
  if (!last) return undefined;
  // A key is listed to the end of its last second, which may be this one.
  const listed = await keysInDays(context, did, 2 / DAY_SECONDS);
  const subject = await withFutureKeys({ context, subject: { ...(await readSubject(context, did)), listed } });
  const all = handovers.flatMap(({ ended, isVoid, isListed }) => ended.map((key) => ({ ...key, isVoid, isListed })));
  const ended = [...new Map(all.map((key) => [key.id, key])).values()];
  const checks = [
    (await waysIn(context, did)).some(({ isOurs }) => isOurs)
      ? check('pass', 'A key of this workspace controls the DID.')
      : check('fail', 'No key of this workspace controls the DID.'),
    ...(await Promise.all(ended.map((key) => checkEnded(context, subject, key)))),
    ...checkOthers(context, subject, ended, last.kept),
    ...(await checkLists(context, did, task)),
    ...ended.filter(({ issued, isVoid }) => issued && !isVoid).map((key) => checkBackdating(subject, key)),
  ];
  const open = (await refreshInvitations(context, invitationStore(context).openFrom(did), task)).filter(isWaiting);
  const invitations = open.filter((one) => !hasLostItsKey(context, one)).map(({ id }) => id);
  if (invitations.length > 0)
    checks.push(
      check(
        'warning',
        `${plural(invitations.length, 'invitation has', 'invitations have')} yet to be sent and accepted.`,
      ),
    );
  return {
    format: 'trustdesk-handover-proof',
    version: 1,
    did,
    network: context.network.baseUrl,
    checkedAt: context.now().toISOString(),
    closed: checks.every(({ status }) => status !== 'fail'),
    checks,
    invitations,
  };
}
