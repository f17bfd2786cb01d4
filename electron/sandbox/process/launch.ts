import { spawn } from 'node:child_process';
import type { EventEmitter } from 'node:events';
import { appendFileSync, closeSync, openSync } from 'node:fs';
import os from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { TrustdeskError } from '@shared/errors/index';
import type { Instance, InstanceFolder } from './instance';
import { takeLease, type Lease } from './lease';
import { EXIT_PORT_IN_USE } from './protocol';

const START_TIMEOUT_MS = 60_000;
const POLL_MS = 15;
const MAX_STARTS = 3;

export interface Launch {
  folder: InstanceFolder;
  /** The built `sandbox-daemon.entry.ts`. */
  script: string;
  env: Readonly<Record<string, string | undefined>>;
}

export function portTaken({ port }: Pick<Instance, 'port'>, remedy?: string): TrustdeskError {
  return new TrustdeskError('SANDBOX_PORT_TAKEN', `Another program uses the sandbox’s port, ${port}.`, { remedy });
}

function startProcess({ folder, script, env }: Launch): EventEmitter {
  const log = openSync(folder.logFile, 'a', 0o600);
  // It outlives this command, so it holds no folder open.
  const child = spawn(process.execPath, [script, folder.folder], {
    cwd: os.tmpdir(),
    detached: true,
    windowsHide: true,
    stdio: ['ignore', log, log],
    env,
  });
  child.unref();
  closeSync(log);
  return child;
}

/** It ends with the window. Whoever else uses the sandbox then starts it again, at the same address. */
function startThread({ folder, script, env }: Launch): EventEmitter {
  const thread = new Worker(script, { argv: [folder.folder], env, stderr: true });
  const log = (text: string): void => appendFileSync(folder.logFile, text, { mode: 0o600 });
  thread.stderr.setEncoding('utf8').on('data', log);
  return thread.on('error', (error) => log(`${error.stack}\n`));
}

function startDaemon(how: Launch): { exitCode?: number } {
  const daemon: { exitCode?: number } = {};
  const harmless = Object.entries(how.env).filter(([name]) => !/PASSPHRASE|PASSWORD|TOKEN|SECRET/i.test(name));
  // The desktop program refuses to act as plain Node, and a copy of it would be a second Chromium.
  const start = process.versions.electron ? startThread : startProcess;
  start({ ...how, env: Object.fromEntries(harmless) })
    .once('error', () => (daemon.exitCode = 1))
    .once('exit', (code: number | null) => (daemon.exitCode = code ?? 1));
  return daemon;
}

/** Starts the sandbox and takes a lease on it. The port is the lock: of several that start at once, one binds it. */
export async function launch(how: Launch, instance: Instance, options: { foreground?: boolean }): Promise<Lease> {
  const deadline = Date.now() + START_TIMEOUT_MS;
  let daemon = startDaemon(how);
  for (let starts = 1; Date.now() < deadline; await sleep(POLL_MS)) {
    const { exitCode } = daemon;
    const lease = await takeLease(instance, options);
    if (lease === 'stranger') throw portTaken(instance);
    if (lease !== 'nobody') return lease;
    if (exitCode === undefined) continue;
    if (starts++ < MAX_STARTS) daemon = startDaemon(how);
    else if (exitCode === EXIT_PORT_IN_USE) throw portTaken(instance);
    else break;
  }
  throw new TrustdeskError('SANDBOX_FAILED', 'The sandbox did not start.', {
    remedy: `Try again. If it recurs, read ${how.folder.logFile}.`,
  });
}
