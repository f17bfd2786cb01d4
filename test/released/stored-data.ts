import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { shiftedClock } from '../support/clock';
import { Workspace } from '../support/workspace';

export const FIXTURES = path.resolve('test/fixtures/releases');
export const ARCHIVE = 'data.tar.gz';

/** The keys in the fixtures govern nothing but the sandbox that lies beside them. */
export const PASSPHRASES = {
  TRUSTDESK_PASSPHRASE: 'the vault of a fixture',
  TRUSTDESK_BACKUP_PASSPHRASE: 'the backup of a fixture',
};

/** Stands in a recorded answer for a value that differs from run to run. */
export const VARIES = '(varies)';

/** A copy of what a release stored, in which commands run as if it had just been written. */
export function unpack(release: string, writtenAt: string) {
  const workspace = new Workspace(PASSPHRASES);
  execFileSync('tar', ['-xzf', path.join(FIXTURES, release, ARCHIVE), '-C', workspace.folder]);
  Object.assign(workspace.env, shiftedClock(workspace, Date.parse(writtenAt) - Date.now()));
  // Every copy has the same port.
  workspace.cleanups.push(() => workspace.run(['sandbox', 'stop']));
  return workspace;
}

export async function answerTo(workspace: Workspace, command: string) {
  const { status, records } = await workspace.run([...command.split(' '), '--json']);
  return { status, records: records() };
}
