import { randomBytes } from 'node:crypto';
import { ebsiReader } from '@app/mirror/clients';
import type { Context } from '@app/workspace/context';
import type { ActionRun, Step } from '@app/workspace/steps';
import { knownIdentity } from '@app/workspace/stores/identities';
import type { Arguments } from '@ebsi/contracts/contract';
import { registryDetails } from '@ebsi/contracts/core-registry';
import {
  commitCall,
  COMMITMENT_BLOCKS,
  commitmentOf,
  committedPart,
  needsCommitment,
  revealing,
} from '@ebsi/writing/commitment';
import { TrustdeskError } from '@shared/errors/index';
import { transactionKey } from '../identities/signers';
import { actionStep, outputOf } from '../proposal';
import { ledger } from './outbox';
import { checkedChainId } from './pins';
import { poller, timeouts } from './timeouts';

const ANY_COMMITMENT = `0x${'0'.repeat(64)}`;
const BLOCK_PAUSE_MS = 50;

/**
 * Puts a commitment before each write that the network takes only as a reveal. All commitments go first, so that the
 * job waits for them once. The salt is part of the stored job, and so outlives a crash.
 */
export function withCommitments(context: Context, steps: readonly Step[]): Step[] {
  const commits: Step[] = [];
  let first = -1;
  let last = '';
  const planned = steps.map((step, index): Step => {
    if (step.kind !== 'transaction' || !needsCommitment(context.network, step.call)) return step;
    const { signer } = step;
    // The key that commits must be the one that reveals.
    const { id: keyId, address: sender } = transactionKey(knownIdentity(context, signer.did), step.keyId);
    const call = revealing(step.call, `0x${randomBytes(32).toString('hex')}`);
    const id = `commitment ${index}`;
    last = `commit ${index}`;
    if (first < 0) first = index;
    commits.push(actionStep('jobs.commitment', { sender, part: committedPart(call) }, { id }), {
      kind: 'transaction',
      id: last,
      signer,
      keyId,
      call: commitCall({ ...outputOf(id), standIn: ANY_COMMITMENT }),
    });
    return { ...step, call, keyId };
  });
  if (first < 0) return planned;
  const wait = actionStep('jobs.awaitCommitment', outputOf(last));
  return [...planned.slice(0, first), ...commits, wait, ...planned.slice(first)];
}

export async function makeCommitment(
  context: Context,
  { sender, part }: { sender: string; part: Arguments },
  { task: { signal } }: ActionRun,
): Promise<string> {
  const chainId = await checkedChainId(context, signal);
  const { contractAddress: contract } = await registryDetails(ebsiReader(context), 'timestamp', signal);
  return commitmentOf({ chainId, contract, sender }, part);
}

/** Trying the reveal instead would show the hashes to the node while it could still commit to them first. */
export async function awaitCommitment(context: Context, { block }: { block: number }, { task }: ActionRun) {
  const poll = poller(timeouts(context).miningMs, task.signal, BLOCK_PAUSE_MS);
  do {
    if ((await ledger(context).blockNumber(task.signal)) >= block + COMMITMENT_BLOCKS) return;
  } while (await poll.again());
  throw new TrustdeskError(
    'NETWORK_UNAVAILABLE',
    `The ledger has not reached block ${block + COMMITMENT_BLOCKS} yet.`,
    { remedy: 'The commitment never lapses. Retry the job later with `trustdesk tx retry`.' },
  );
}
