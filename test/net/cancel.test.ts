import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect, it, onTestFinished, vi } from 'vitest';
import { HttpClient } from '@net/http-client';

it('ends all the requests that share a signal, begun or not, and sends none afterwards', async () => {
  const [asked, closed] = [[] as unknown[], [] as unknown[]];
  const server = createServer(({ url }, response) => {
    asked.push(url);
    response.on('close', () => closed.push(url));
    if (url === '/whole') response.end('whole');
    if (url === '/half') response.write('half');
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const base = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const client = new HttpClient(base, { env: { TRUSTDESK_HTTP_TIMEOUT: '60' } });
  onTestFinished(() => client.close().then(() => void server.close()));
  const stop = new AbortController();
  const get = (path: string) => client.request({ url: base + path, signal: stop.signal }).catch((error) => error);

  expect(await get('/whole')).toMatchObject({ body: 'whole' });
  const pending = [get('/half'), get('/silent')];
  await vi.waitFor(() => expect(asked).toHaveLength(3), 10_000);
  const reason = new Error('Stop.');
  stop.abort(reason);
  expect(await Promise.all([...pending, get('/late')])).toEqual([reason, reason, reason]);
  await vi.waitFor(() => expect(closed).toHaveLength(3), 10_000);
  expect(asked).not.toContain('/late');
});
