import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import type { FaultPlan } from '@sandbox/chain/faults';
import { GENERATIONS, type Generation } from '@shared/network';
import { startSandbox } from '../support/sandbox';
import { staticHost } from '../support/static-host';
import { Workspace } from '../support/workspace';
import { TYPES } from './model';

export interface Fault {
  kind: 'none' | 'not-found' | 'too-many' | 'server-error' | 'timeout' | 'lag' | 'kill';
  /** Which requests it meets, and which one of those first. */
  match: string;
  nth: number;
  times: number;
}

const ENV = {
  TRUSTDESK_PASSPHRASE: 'the vault of the model',
  TRUSTDESK_BACKUP_PASSPHRASE: 'the backup of the model',
  TRUSTDESK_MINING_TIMEOUT: '30',
};
const KILLED_AFTER_MS = 3000;

function planOf({ kind, match, nth: every, times }: Fault): FaultPlan {
  const answers = {
    'not-found': 'ledger-failure',
    'too-many': 429,
    'server-error': 500,
    timeout: 'hang',
    kill: 'hang',
  } as const;
  if (kind === 'none') return {};
  if (kind === 'lag') return { readLagMs: 200 * every };
  return { requests: [{ answer: answers[kind], match, every, times: kind === 'timeout' ? 1 : times }] };
}

/** A root, a college with its own workspace and web host, and two readers, all on one sandbox and driven by commands. */
export async function openWorld(generation: Generation) {
  const sandbox = await startSandbox(new Workspace(), { versions: GENERATIONS[generation] });
  const root = sandbox.workspace;
  const [college, verifier, auditor] = [new Workspace(ENV), new Workspace(), new Workspace()];
  await Promise.all([college, verifier, auditor].map((workspace) => workspace.ok('network', 'use', sandbox.baseUrl)));

  const [{ did }] = await college.ok('identity', 'create', 'college');
  const card = college.path('card.json');
  await college.ok('identity', 'export', 'college', '--out', card);
  const invitation = root.path('invitation.json');
  for (const type of TYPES) {
    await root.ok('accredit', card, '--as', 'root', '--role', 'ti', '--type', type, '--out', invitation);
    await college.ok('accept', invitation, '--as', 'college');
  }
  const rows = (state: string) => TYPES.map((type) => `${did},ti,${type},${state}\n`).join('');
  for (const state of ['active', 'revoked'])
    writeFileSync(root.path(`${state}.csv`), `did,role,type,state\n${rows(state)}`);

  const hosted = college.path('hosted');
  mkdirSync(hosted);
  const host = await staticHost(college, hosted);
  await college.ok('status-list', 'create', '--as', 'college', '--prefix', host.url);
  await college.ok('status-list', 'export', hosted);
  await college.ok('proxy', 'add', '--as', 'college', '--prefix', host.url);
  cpSync(hosted, college.path('first-upload'), { recursive: true });

  const [{ did: student }] = await root.ok('identity', 'show', 'student');
  const [{ keys }] = await root.ok('identity', 'show', 'root');
  const rootAddress = keys.find(({ role }: { role: string }) => role === 'control').address;

  return {
    ...{ sandbox, root, college, verifier, auditor, did, student, invitation, hosted },

    /** Runs a command against a misbehaving network, and heals it. A killed command has the status null. */
    async run(workspace: Workspace, args: string[], fault?: Fault) {
      if (fault) await sandbox.faults(planOf(fault));
      const env = fault?.kind === 'timeout' ? { TRUSTDESK_HTTP_TIMEOUT: '1' } : {};
      const result = await workspace.run([...args, '--json', '--yes'], {
        env,
        timeoutMs: fault?.kind === 'kill' ? KILLED_AFTER_MS : undefined,
      });
      if (fault) await sandbox.faults();
      return result;
    },

    /** Asked of the ledger itself. */
    async rootTransactions(): Promise<number> {
      const body = JSON.stringify({
        jsonrpc: '2.0',
        id: 1,
        method: 'eth_getTransactionCount',
        params: [rootAddress, 'latest'],
      });
      const url = sandbox.url('ledger') + (generation === 'core' ? '' : '/blockchains/besu');
      const reply = await fetch(url, { method: 'POST', headers: { 'content-type': 'application/json' }, body });
      return Number((await reply.json()).result);
    },

    async listedKeys(): Promise<number> {
      return (await (await fetch(`${sandbox.url('didRegistry')}/identifiers/${did}`)).json()).verificationMethod.length;
    },

    async close() {
      for (const workspace of [auditor, verifier, college, root]) await workspace.remove();
    },
  };
}

export type World = Awaited<ReturnType<typeof openWorld>>;
