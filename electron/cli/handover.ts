import path from 'node:path';
import type { Command } from 'commander';
import { TrustdeskError } from '@shared/errors/index';
import type { Review } from '@shared/review';
import { textOf, valueAt } from '@trust/json';
import { repeatable } from './arguments';
import { reasonOption } from './chain/options';
import { saveFile } from './inputs';
import type { Invocation } from './invocation';
import { ownJob } from './review';

export interface TakeOverOptions {
  keep?: string[];
  void?: boolean;
  list?: boolean;
  reason?: string;
}

const MARKS = { pass: 'ok  ', warning: 'note', fail: 'FAIL' };

export function addTakeOverOptions(command: Command): Command {
  return command
    .option('--keep <key>', 'a key or a controller that stays; may be repeated', repeatable)
    .option('--void', 'nothing that the old keys ever signed verifies afterwards')
    .option('--no-list', 'publish no list of what the old keys signed, so that they can backdate')
    .addOption(reasonOption());
}

export async function exportRecords(cli: Invocation, as: string, out?: string): Promise<void> {
  const file = await cli.call('handover.file', { as });
  if (!file) {
    const remedy = "Add the successor's card first, with `trustdesk handover grant`.";
    throw new TrustdeskError('INVALID_INPUT', 'No handover has been granted here.', { remedy });
  }
  const to = out ?? path.basename(file.name);
  await saveFile(cli, file, to);
  cli.out.result({ file: to }, `Wrote ${to}, which only the successor can open.`);
  cli.out.note('Step 3, by the successor: trustdesk handover finish FILE --as NAME');
}

export async function printProof(cli: Invocation, as: string, out?: string): Promise<void> {
  const found = await cli.call('handover.proof', { as });
  if (!found) {
    cli.out.note('No handover has been finished in this workspace. See `trustdesk handover --help`.');
    return cli.record('refused');
  }
  const { proof, file } = found;
  if (out) await saveFile(cli, file, out);
  const lines = proof.checks.map(({ status, message }) => `${MARKS[status]}  ${message}`);
  cli.out.result(proof, [...lines, proof.closed ? 'The old keys have ended.' : 'The handover is not closed.']);
  cli.out.note(proof.invitations.map((id) => `To send: trustdesk invitation export ${id.slice(0, 8)} --out FILE`));
  if (!proof.closed) cli.record('refused');
}

/** Runs a job that ends the old keys, and closes with the proof. */
export async function takeOver(cli: Invocation, plan: () => Promise<Review>): Promise<void> {
  const job = await ownJob(cli, plan);
  await printProof(cli, textOf(valueAt(job.result, 'as')) ?? '');
  cli.out.note('Next, make a backup, and a new recovery key with `trustdesk recovery create`.');
}
