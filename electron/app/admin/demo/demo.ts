import { AsyncLocalStorage } from 'node:async_hooks';
import { acceptProposal } from '@app/governance/accept/accept';
import { openInvitation } from '@app/governance/accept/open-invitation';
import { accreditProposal } from '@app/governance/grant/accredit';
import { adoptIdentity, createIdentity } from '@app/signing/identities/create-identity';
import { partyByNameOrDid } from '@app/signing/identities/resolve-party';
import { retryJob, runProposal } from '@app/signing/jobs/approve';
import { hasEnded } from '@app/signing/jobs/outbox';
import { createContext, unwatchedTask, type Context, type Surroundings, type Task } from '@app/workspace/context';
import { resolveNetwork } from '@app/workspace/networks/resolve-network';
import { findIdentity, knownIdentity } from '@app/workspace/stores/identities';
import { invitationStore } from '@app/workspace/stores/invitations';
import { outbox } from '@app/workspace/stores/outbox';
import type { Role } from '@shared/chain';
import { hasCode } from '@shared/errors/index';
import type { Identity } from '@shared/identity';
import { lockIn, withLock } from '@store/process-lock';

/** `command` marks the jobs, so that a run that was cut off finds its own. */
const AS_DEMO = { reason: "The sandbox's demo chain", command: 'demo-chain' };

const LINKS: { from: string; to: string; role: Role; types: string[] }[] = [
  { from: 'support-office', to: 'root', role: 'root', types: [] },
  { from: 'root', to: 'ministry', role: 'tao', types: ['Diploma'] },
  { from: 'ministry', to: 'university', role: 'ti', types: ['Diploma'] },
];

async function createIdentities(context: Context): Promise<void> {
  const origin = 'demo';
  if (!findIdentity(context, 'support-office')) {
    const { did, keys } = (await context.ports.sandbox.genesis()).supportOffice;
    const adopted = [{ privateJwk: keys.secp256k1 }, { privateJwk: keys.p256 }];
    await adoptIdentity(context, { name: 'support-office', did, origin, keys: adopted });
  }
  for (const name of ['root', 'ministry', 'university', 'student']) {
    const method: Identity['method'] = name === 'student' ? 'key' : 'ebsi';
    if (!findIdentity(context, name)) await createIdentity(context, { name, method, origin });
  }
}

async function addLink(context: Context, { from, to, role, types }: (typeof LINKS)[number], task: Task): Promise<void> {
  const party = partyByNameOrDid(context, to);
  try {
    const wanted = { role, types, jurisdictions: [] };
    const { proposal, invitation } = await accreditProposal(context, knownIdentity(context, from), party, wanted, task);
    if (proposal) await runProposal(context, { ...proposal, ...AS_DEMO }, task);
    const acceptance = await acceptProposal(context, await openInvitation(context, { invitation }), task);
    if (acceptance) await runProposal(context, { ...acceptance, ...AS_DEMO }, task);
  } catch (error) {
    if (!hasCode(error, 'ALREADY_ACCREDITED')) throw error;
  }
}

/** By the same use cases as any other chain. Each looks at the registry first, so a cut-off run is simply run again. */
async function buildDemo(context: Context, { signal, progress }: Task): Promise<void> {
  const quiet: Task = { signal, progress: () => undefined };
  const report = (done: number) => progress({ message: 'Setting up the demo chain', done, total: LINKS.length });
  report(0);
  await createIdentities(context);
  for (const job of outbox(context).jobsOfCommand(AS_DEMO.command))
    if (!hasEnded(job)) await retryJob(context, job.id, quiet);
  for (const [index, link] of LINKS.entries()) {
    await addLink(context, link, quiet);
    report(index + 1);
  }
}

// The jobs that build the demo chain use identities too, and must not wait for themselves.
const building = new AsyncLocalStorage<true>();

/** Brings the demo chain into being on this workspace's own sandbox, once. Any other network is left alone. */
export async function ensureDemo(context: Context, task: Task = unwatchedTask()): Promise<void> {
  if (context.network.kind !== 'sandbox' || building.getStore()) return;
  const store = invitationStore(context);
  if (store.isDemoFinished()) return;
  await withLock(lockIn(context.dataFolder, 'demo-chain'), task.signal, async () => {
    if (store.isDemoFinished()) return;
    await building.run(true, () => buildDemo(context, task));
    store.finishDemo(context.now().toISOString());
    context.emit({ type: 'changed' });
  });
}

/** On the workspace's own sandbox, whichever network is selected. */
export async function addDemoChain(surroundings: Surroundings, task: Task): Promise<void> {
  const context = createContext(surroundings, await resolveNetwork(surroundings, 'sandbox', { offline: false }));
  try {
    await ensureDemo(context, task);
  } finally {
    await context.close();
  }
}
