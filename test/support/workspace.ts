import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

export const BIN = fileURLToPath(new URL('../../bin/trustdesk.js', import.meta.url));
const LOOPBACK_ONLY = new URL('./loopback-only.js', import.meta.url).href;

type Env = Record<string, string | undefined>;
interface RunOptions {
  input?: string | Uint8Array;
  env?: Env;
  /** The command is killed after this long, and its status is then null. */
  timeoutMs?: number;
}

const workspaces: Workspace[] = [];

/** A scratch TRUSTDESK_HOME with a folder to work in. It never reaches the user's own keychain. */
export class Workspace {
  readonly folder = mkdtempSync(path.join(os.tmpdir(), 'trustdesk-test-'));
  readonly home = path.join(this.folder, 'home');
  readonly env: Env;
  readonly cleanups: (() => unknown)[] = [];

  constructor(env: Env = {}) {
    this.env = {
      PATH: process.env.PATH,
      HOME: this.folder,
      TRUSTDESK_HOME: this.home,
      TRUSTDESK_KEYCHAIN: 'off',
      NODE_OPTIONS: `--import=${LOOPBACK_ONLY}`,
      ...env,
    };
    workspaces.push(this);
  }

  path(name: string) {
    return path.join(this.folder, name);
  }

  spawn(args: string[], env: Env = {}): ChildProcessWithoutNullStreams {
    const child = spawn(process.execPath, [BIN, ...args], { cwd: this.folder, env: { ...this.env, ...env } });
    this.cleanups.push(() => stop(child));
    return child;
  }

  async run(args: string[], { input = '', env = {}, timeoutMs }: RunOptions = {}) {
    const child = this.spawn(args, env);
    const cap = timeoutMs && setTimeout(() => child.kill('SIGKILL'), timeoutMs);
    let stdout = '';
    let stderr = '';
    child.stdout.setEncoding('utf8').on('data', (text) => (stdout += text));
    child.stderr.setEncoding('utf8').on('data', (text) => (stderr += text));
    child.stdin.on('error', () => undefined).end(input);
    const [status] = await once(child, 'close');
    clearTimeout(cap);
    const records = (): any[] => stdout.split('\n').flatMap((line) => (line ? [JSON.parse(line)] : []));
    return { status: status as number | null, stdout, stderr, records };
  }

  /** Runs a command that must succeed, with `--json --yes`, and gives its records. */
  async ok(...args: string[]) {
    const { status, stderr, records } = await this.run([...args, '--json', '--yes']);
    if (status !== 0) throw new Error(`trustdesk ${args.join(' ')} exited with ${status}:\n${stderr}`);
    return records();
  }

  /** Starts a command that serves, and gives the URL that it prints first. */
  async serve(args: string[], env: Env = {}) {
    const child = this.spawn(args, env);
    let stderr = '';
    child.stderr.on('data', (text) => (stderr += text));
    const url = await new Promise<string>((resolve, reject) => {
      createInterface(child.stdout).once('line', resolve);
      child.once('close', (status) => reject(new Error(`trustdesk ${args[0]} exited with ${status}:\n${stderr}`)));
    });
    return { url, child, stderr: () => stderr, stop: () => stop(child) };
  }

  async remove() {
    for (const cleanup of this.cleanups.splice(0).reverse()) await cleanup();
    // A detached sandbox exits when its folder is gone.
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }
}

async function stop(child: ChildProcessWithoutNullStreams) {
  if (child.exitCode !== null || child.signalCode !== null) return;
  const force = setTimeout(() => child.kill('SIGKILL'), 10_000);
  child.kill('SIGTERM');
  await once(child, 'exit');
  clearTimeout(force);
}

export async function removeWorkspaces() {
  for (const workspace of workspaces.splice(0).reverse()) await workspace.remove();
}
