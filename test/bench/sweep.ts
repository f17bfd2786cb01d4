import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, rmSync } from 'node:fs';
import { expect, vi } from 'vitest';
import WebSocket from 'ws';
import { SOCKET_PATH, SOCKET_PROTOCOL } from '@shared/loopback';
import { ADMIN_TOKEN, clientOf, serviceOf, writeConfig } from '../gateway/support/client';
import type { Workspace } from '../support/workspace';

export interface Usage {
  ms: number;
  requests: number;
}

const USAGE = new URL('./usage.js', import.meta.url).href;

function meter(workspace: Workspace) {
  const file = workspace.path(`${randomUUID()}.usage`);
  const env = { NODE_OPTIONS: `${workspace.env.NODE_OPTIONS} --import=${USAGE}`, BENCH_USAGE_FILE: file };
  return { file, env, read: (): Usage => JSON.parse(readFileSync(file, 'utf8')) };
}

/** What a command uses. It must end with this status. */
export async function usageOf(workspace: Workspace, line: string, expected = 0): Promise<Usage> {
  const { env, read } = meter(workspace);
  const { status, stdout, stderr } = await workspace.run([...line.split(' '), '--yes'], { env });
  expect(status, `${line.slice(0, 200)}: ${stderr || stdout.slice(0, 3000)}`).toBe(expected);
  return read();
}

/** Starts a command that serves. `during` gives what it uses for some work. */
export async function serve(workspace: Workspace, args: string[]) {
  const { file, env, read } = meter(workspace);
  const { url, child } = await workspace.serve(args, { ...env, TRUSTDESK_ADMIN_TOKEN: ADMIN_TOKEN });
  function soFar() {
    rmSync(file, { force: true });
    child.kill('SIGUSR2');
    return vi.waitFor(read, { interval: 2, timeout: 600_000 });
  }
  async function during(work: () => Promise<unknown>): Promise<Usage> {
    const before = await soFar();
    await work();
    const after = await soFar();
    return { ms: after.ms - before.ms, requests: after.requests - before.requests };
  }
  return { url, during };
}

/** Runs a line on the command line, through the console's socket or on the gateway, by how the line begins. */
export async function openSweep(workspace: Workspace) {
  const desk = await serve(workspace, ['open', '--no-launch']);
  const { host, searchParams } = new URL(desk.url);
  const socket = new WebSocket(`ws://${host}${SOCKET_PATH}`, [SOCKET_PROTOCOL, searchParams.get('token')!]);
  workspace.cleanups.push(() => socket.close());
  socket.on('message', (data) => {
    const { type, id, reply } = JSON.parse(String(data));
    if (type === 'reply') socket.emit(id, reply);
  });
  await once(socket, 'open');
  const config = writeConfig(workspace, { services: [serviceOf('shop')] });
  const gateway = await serve(workspace, ['serve', '--as', 'university', '--port', '0', '--config', config]);

  async function operation(method: string, input: string) {
    const id = randomUUID();
    socket.send(JSON.stringify({ type: 'call', id, method, input: JSON.parse(input || '{}') }));
    const [reply] = await once(socket, id);
    expect(reply.error, method).toBeUndefined();
  }
  async function route(path: string) {
    expect((await clientOf(gateway.url).admin('GET', path)).status, path).toBeLessThan(400);
  }

  return (line: string): Promise<Usage> => {
    const [, first = '', rest = ''] = /^(\S+) ?(.*)$/.exec(line)!;
    if (first === 'GET') return gateway.during(() => route(rest));
    return first.includes('.') ? desk.during(() => operation(first, rest)) : usageOf(workspace, line);
  };
}
