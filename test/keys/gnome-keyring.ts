import { execFile, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { vi } from 'vitest';
import type { Workspace } from '../support/workspace';

// No service folders, so the bus starts nothing by itself: there is no prompter, as on a server.
const busConfig = (socket: string) => `<busconfig><type>session</type><listen>unix:path=${socket}</listen>
  <policy context="default"><allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy></busconfig>`;

async function end(child: ChildProcess) {
  if (child.exitCode !== null || child.signalCode !== null) return;
  child.kill();
  await once(child, 'exit');
}

/** A real gnome-keyring on a bus of its own, with its files in the workspace's scratch folder. */
export async function startKeyring(workspace: Workspace) {
  const runtime = workspace.path('run');
  mkdirSync(runtime, { mode: 0o700 });
  writeFileSync(workspace.path('bus.conf'), busConfig(`${runtime}/bus`));
  const base = { PATH: process.env.PATH, HOME: workspace.folder, XDG_RUNTIME_DIR: runtime };
  const bus = spawn('dbus-daemon', [`--config-file=${workspace.path('bus.conf')}`, '--nofork', '--print-address'], {
    env: base,
  });
  workspace.cleanups.push(() => end(bus));
  const [address] = await once(createInterface(bus.stdout), 'line');
  const env = { ...base, DBUS_SESSION_BUS_ADDRESS: address as string };

  const ask = (method: string, argument: string) =>
    promisify(execFile)(
      'dbus-send',
      [
        '--session',
        '--print-reply',
        '--dest=org.freedesktop.secrets',
        '/org/freedesktop/secrets',
        `org.freedesktop.Secret.Service.${method}`,
        argument,
      ],
      { env },
    );

  let daemon: ChildProcess;
  async function start() {
    daemon = spawn('gnome-keyring-daemon', ['--foreground', '--unlock', '--components=secrets'], {
      env,
      stdio: ['pipe', 'ignore', 'ignore'],
    });
    daemon.stdin!.end('login password');
    await vi.waitUntil(
      async () => (await ask('ReadAlias', 'string:default').catch(() => undefined))?.stdout.includes('/login'),
      30_000,
    );
  }
  await start();
  workspace.cleanups.push(() => end(daemon));

  return {
    env: { ...env, TRUSTDESK_KEYCHAIN: undefined },
    start,
    stop: () => end(daemon),
    lock: () => ask('Lock', 'array:objpath:/org/freedesktop/secrets/collection/login'),
  };
}
