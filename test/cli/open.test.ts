import { once } from 'node:events';
import http from 'node:http';
import { beforeAll, describe, expect, it } from 'vitest';
import WebSocket from 'ws';
import { Workspace } from '../support/workspace';

const workspace = new Workspace();
let url: URL;
let token: string;

beforeAll(async () => {
  url = new URL((await workspace.serve(['open', '--no-launch'])).url);
  token = url.searchParams.get('token')!;
});

async function request(path: string, headers = {}, body?: string) {
  const sent = http.request({ host: url.hostname, port: url.port, path, headers, method: body ? 'POST' : 'GET' });
  const [response] = await once(sent.end(body), 'response');
  return { status: response.statusCode, headers: response.headers, text: (await response.toArray()).join('') };
}

async function connect(protocols: string[], headers = {}) {
  const socket = new WebSocket(`ws://${url.host}/bridge`, protocols, { headers });
  await once(socket, 'open');
  return socket;
}

describe('trustdesk open', () => {
  it('serves the renderer on loopback under a strict policy', async () => {
    expect(url.hostname).toBe('127.0.0.1');
    const page = await request(`/${url.search}`);
    expect(page.status).toBe(200);
    expect(page.headers['content-security-policy']).toContain("script-src 'self';");
    expect(page.text).not.toContain(token);
    expect((await request('/../node/cli.js')).status).toBe(404);
  });

  it('runs calls for a page with the token', async () => {
    const socket = await connect(['trustdesk', token], { origin: url.origin });
    const replies: any[] = [];
    socket.on('message', (data) => replies.push(JSON.parse(String(data))));
    socket.send(JSON.stringify({ type: 'call', id: 'a', method: 'system.info', input: {} }));
    await expect
      .poll(() => replies.find(({ id }) => id === 'a'), { timeout: 60_000 })
      .toMatchObject({ reply: { ok: true, result: { home: workspace.home } } });
    socket.send('not JSON');
    expect((await once(socket, 'close'))[0]).toBe(1008);
  });

  it('refuses a missing or wrong token, another origin and another host', async () => {
    await expect(connect([])).rejects.toThrow('401');
    await expect(connect(['trustdesk', 'guess'])).rejects.toThrow('401');
    await expect(connect(['trustdesk', token], { origin: 'http://127.0.0.1:1' })).rejects.toThrow('403');
    await expect(connect(['trustdesk', token], { host: `rebound.example:${url.port}` })).rejects.toThrow('403');
    expect((await request('/', { host: 'rebound.example' })).status).toBe(403);
    expect((await request('/files?name=a', { 'content-type': 'application/octet-stream' }, 'a')).status).toBe(401);
  });

  it('gives back an uploaded file by its handle, and no other', async () => {
    const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/octet-stream' };
    const { result } = JSON.parse((await request('/files?name=..%2F..%2Fa.txt', headers, 'content')).text);
    expect((await request(`/files/${result.id}`, headers)).text).toBe('content');
    expect((await request(`/files/${result.id}`)).status).toBe(401);
    expect((await request('/files/..%2F..%2Fetc%2Fpasswd', headers)).status).toBe(404);
  });

  it('says when its port is taken', async () => {
    const { status, stderr } = await workspace.run(['open', '--no-launch', '--port', url.port]);
    expect(status).toBe(2);
    expect(stderr).toMatch(new RegExp(`Port ${url.port} [^]*\\(INVALID_INPUT\\)`));
  });
});
