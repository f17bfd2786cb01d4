import { describe, expect, it, onTestFinished } from 'vitest';
import { NodePool } from '@ebsi/nodes/node-pool';
import { HttpClient } from '@net/http-client';
import { refusal } from '../support/refusal';
import { stubServer, type StubReply } from '../support/stub-server';

type Behaviour = () => StubReply;

const says =
  (body: string): Behaviour =>
  () => ({ body });
const fails =
  (status: number): Behaviour =>
  () => ({ status, body: '<html>' });
const ASKED = { url: 'ebsi:preprod/v1/record', retryForMs: 0 };
const CONFIRMED = { ...ASKED, agreeOn: ({ body }: { body: string }) => body };

async function poolOf(behaviours: Behaviour[], organisations = ['A', 'B', 'C', 'D']) {
  const servers = await Promise.all(behaviours.map((behaviour) => stubServer(behaviour)));
  const nodes = servers.map(({ url }, index) => ({
    url,
    country: 'GR',
    organisation: `Operator ${organisations[index]}`,
  }));
  const pool = new NodePool({
    baseUrl: 'ebsi:preprod',
    nodes: async () => nodes,
    connect: (url) => new HttpClient(url),
    lagPausesMs: [1, 1],
  });
  onTestFinished(() => pool.close());
  return { pool, servers, counts: () => servers.map(({ requests }) => requests.length) };
}

describe('a node that fails', () => {
  it.each([302, 403, 500, 503])('with HTTP %i is left for the next, for good', async (status) => {
    const { pool, servers, counts } = await poolOf([fails(status), says('here')]);
    for (let asked = 0; asked < 2; asked++) expect((await pool.request(ASKED)).body).toBe('here');
    expect([counts(), await pool.node()]).toEqual([[1, 2], servers[1]!.url]);
  });

  it('is not one that says a record is absent', async () => {
    const { pool, counts } = await poolOf([fails(404), says('here')]);
    expect([(await pool.request(ASKED)).status, counts()]).toEqual([404, [1, 0]]);
  });

  it('is not blamed for what every node passes on', async () => {
    const { pool, servers } = await poolOf([fails(500), fails(500)]);
    expect([(await pool.request(ASKED)).status, await pool.node()]).toEqual([500, servers[0]!.url]);
  });

  it('never has its token or presentation sent to another', async () => {
    for (const request of [
      { ...ASKED, headers: { authorization: 'Bearer x' } },
      { ...ASKED, url: 'ebsi:preprod/v1/auth/token' },
    ]) {
      const { pool, servers, counts } = await poolOf([fails(503), says('here')]);
      expect((await pool.request({ ...request, method: 'POST' })).status).toBe(503);
      expect([counts(), await pool.node()]).toEqual([[1, 0], servers[1]!.url]);
    }
  });
});

it('asks no host that the list does not name', async () => {
  const [{ pool }, stranger] = [await poolOf([says('here')]), await stubServer(says('there'))];
  await expect(pool.request({ url: `${stranger.url}/v1/record` })).rejects.toMatchObject(
    refusal('NETWORK_UNAVAILABLE', 'Trusted Nodes List'),
  );
  expect(stranger.requests).toEqual([]);
});

describe('a revocation state', () => {
  it('is confirmed by another operator, and not by another node of the same', async () => {
    const { pool, counts } = await poolOf([says('live'), says('live'), says('live')], ['A', 'A', 'B']);
    expect([(await pool.request(CONFIRMED)).body, counts()]).toEqual(['live', [1, 0, 1]]);
  });

  it('is given once a lagging node has caught up', async () => {
    const states = ['live', 'live', 'revoked'];
    const { pool } = await poolOf([() => ({ body: states.shift() }), says('revoked')]);
    expect((await pool.request(CONFIRMED)).body).toBe('revoked');
  });

  it.each([[says('revoked')], [fails(404)]])('is not given while two disagree, and both are named', async (other) => {
    const { pool } = await poolOf([says('live'), other, says('revoked'), says('revoked')]);
    await expect(pool.request(CONFIRMED)).rejects.toMatchObject(
      refusal('NETWORK_UNAVAILABLE', /Operator A.*Operator B/),
    );
    expect((await pool.request(CONFIRMED)).body).toBe('revoked');
  });

  it("is not given on one operator's word", async () => {
    for (const { pool } of [await poolOf([says('live'), fails(503)]), await poolOf([says('live')])]) {
      await expect(pool.request(CONFIRMED)).rejects.toMatchObject(refusal('NETWORK_UNAVAILABLE', 'second operator'));
    }
  });
});
