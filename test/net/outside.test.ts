import { afterAll, beforeAll, beforeEach, expect, it } from 'vitest';
import { outsideOf } from '@app/workspace/outside';
import { allowListOf } from '@net/allow-list';
import { guardedFetch, isPublicAddress } from '@net/guarded-fetch';
import { OutsideServer, PUBLIC_ADDRESS } from '../support/outside-server';

const server = new OutsideServer();
beforeAll(() => server.start());
beforeEach(() => server.reset());
afterAll(() => server.stop());

const get = (url: string, allowHosts = ['*'], options = {}) =>
  server.outside(allowHosts, options).request({ url, accept: 'text/plain' });
const refusal = (reason: string) => ({ state: 'unavailable', reason: expect.stringContaining(reason) });
const redirect = (location: string) => ({ status: 302, headers: { location } });

it('connects to the address that it checked, under the name that it was given', async () => {
  server.routes.set('a.test/x', { body: '\ufeffhello' });
  expect(await get('https://a.test/x', ['A.test'])).toMatchObject({
    state: 'answered',
    status: 200,
    body: 'hello',
    source: 'outside',
  });
  expect([server.resolved, server.destinations]).toEqual([
    ['a.test'],
    [{ address: PUBLIC_ADDRESS, port: 443, tlsHost: 'a.test' }],
  ]);
});

it('does not even look up a host without consent', async () => {
  for (const url of ['https://b.test/', 'https://a.test:8443/', 'https://a.test.b.test/', 'https://xc.test/']) {
    expect(await get(url, ['a.test', '*.c.test'])).toEqual({ state: 'not-allowed', host: new URL(url).host });
  }
  expect([server.resolved, server.destinations]).toEqual([[], []]);
  expect(await get('https://x.c.test/', ['*.c.test'])).toMatchObject({ status: 404 });
});

it('tells public addresses from all others', () => {
  const others = [
    '127.0.0.1',
    '10.1.2.3',
    '172.16.0.1',
    '192.168.0.1',
    '169.254.1.1',
    '100.64.0.1',
    '0.0.0.0',
    '224.0.0.1',
    '255.255.255.255',
    '198.18.0.1',
  ].concat(
    '::1',
    '::',
    'fe80::1',
    'fc00::1',
    'fec0::1',
    'ff02::1',
    '::ffff:10.0.0.1',
    '::10.0.0.1',
    '64:ff9b::a00:1',
    '2002:a00:1::',
    '2001::1',
    'host',
  );
  expect(others.filter(isPublicAddress)).toEqual([]);
  expect([PUBLIC_ADDRESS, '2606:2800:21f::1'].every(isPublicAddress)).toBe(true);
});

it('refuses a name with any address that is not public, and such addresses however spelt', async () => {
  server.addresses.set('a.test', [PUBLIC_ADDRESS, '10.0.0.1']);
  for (const host of ['a.test', '127.0.0.1', '0x7f.1', '2130706433', '[::1]', '[::ffff:7f00:1]']) {
    expect(await get(`https://${host}/`)).toEqual(refusal('not at a public address'));
  }
  expect(server.destinations).toEqual([]);
});

it.each(['http://a.test/', 'file:///etc/hostname', 'https://user:secret@a.test/', 'data:text/plain,x', 'nonsense'])(
  'refuses %s',
  async (url) => {
    const answer = await get(url);
    expect([answer.state, server.destinations, JSON.stringify(answer).includes('secret')]).toEqual([
      'unavailable',
      [],
      false,
    ]);
  },
);

it('applies every rule again at each redirect', async () => {
  server.addresses.set('inner.test', ['192.168.0.1']);
  const via = (location: string, allowHosts?: string[]) => (
    server.routes.set('a.test/', redirect(location)),
    get('https://a.test/', allowHosts)
  );
  server.routes.set('a.test/next', { body: 'there' });
  expect(await via('/next')).toMatchObject({ body: 'there' });
  expect(await via('https://b.test/', ['a.test'])).toEqual({ state: 'not-allowed', host: 'b.test' });
  expect(await via('https://inner.test/')).toEqual(refusal('not at a public address'));
  expect(await via('http://a.test/next')).toEqual(refusal('https'));
  expect(await via('/')).toEqual(refusal('redirects too often'));
  expect(server.destinations.every(({ address }) => address === PUBLIC_ADDRESS)).toBe(true);
});

it('sends no body or credential on to another origin', async () => {
  server.routes.set('a.test/', redirect('https://b.test/'));
  const guard = { ...server.wiring, allows: () => true };
  expect(await guardedFetch({ url: 'https://a.test/', body: 'token' }, guard)).toMatchObject({ status: 302 });
  await guardedFetch({ url: 'https://a.test/', headers: { authorization: 'secret' } }, guard);
  expect(server.requests.at(-1)).toMatchObject({
    route: 'b.test/',
    headers: expect.not.objectContaining({ authorization: 'secret' }),
  });
});

it('exempts a configured origin, and nothing that it redirects to', async () => {
  server.addresses.set('list.test', ['10.0.0.5']);
  server.routes.set('list.test:8080/', { body: 'yes' }).set('list.test:8080/away', redirect('http://list.test:9090/'));
  const ask = (path: string) =>
    server.outside().request({ url: `http://list.test:8080${path}`, accept: '*/*', configured: true });
  expect(await ask('/')).toMatchObject({ body: 'yes' });
  expect(await ask('/away')).toEqual({ state: 'not-allowed', host: 'list.test:9090' });
  expect(await get('http://list.test:8080/', ['list.test:8080'])).toEqual(refusal('https'));
  expect(await get('https://list.test:8080/', ['http://list.test:8080'])).toMatchObject({ body: 'yes' });
});

it('reaches a configured origin with its own resolver and connector', async () => {
  const origin = `http://127.0.0.1:${server.port}`;
  server.routes.set(`127.0.0.1:${server.port}/`, { body: 'direct' });
  const outside = outsideOf({ now: () => new Date() }, [origin, origin.replace('http', 'https')]);
  expect(await outside.request({ url: `${origin}/`, accept: '*/*' })).toMatchObject({ body: 'direct' });
  // The server speaks no TLS, so an answer here would mean that none was used.
  expect(await outside.request({ url: `${origin.replace('http', 'https')}/`, accept: '*/*' })).toEqual(
    refusal('could not be reached'),
  );
});

it('stops at its limits of size and time', async () => {
  server.routes.set('a.test/big', { body: 'x'.repeat(100_000) }).set('a.test/silent', 'silence');
  server.routes.set('a.test/slow', 'stall');
  expect(await get('https://a.test/big', ['*'], { maxBytes: 1000 })).toEqual(refusal('more than 1000 bytes'));
  for (const path of ['silent', 'slow'])
    expect(await get(`https://a.test/${path}`, ['*'], { timeoutMs: 200 })).toEqual(refusal('did not answer'));
  expect(await get('https://a.test/', ['*'], { timeoutMs: 50, resolve: () => new Promise(() => undefined) })).toEqual(
    refusal('did not answer'),
  );
});

it('reuses an answer only for as long as it is told to', async () => {
  let time = 0;
  const outside = server.outside(['*'], { reuseMs: 30_000 }, () => new Date(time));
  const ask = () => outside.request({ url: 'https://a.test/', accept: '*/*' });
  const [first, second] = await Promise.all([ask(), ask()]);
  time = 29_999;
  expect([second === first, (await ask()) === first, server.requests.length]).toEqual([true, true, 1]);
  time = 30_000;
  await ask();
  expect(server.requests).toHaveLength(2);
});

it.each(['', 'a.test/path', 'user@a.test', 'a b'])('refuses the allow-list entry %j', (entry) => {
  expect(() => allowListOf([entry])).toThrow(expect.objectContaining({ code: 'INVALID_INPUT' }));
});
