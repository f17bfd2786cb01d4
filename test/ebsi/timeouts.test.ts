import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it, onTestFinished } from 'vitest';
import { HttpClient, type HttpOptions } from '@net/http-client';
import { refusal } from '../support/refusal';
import { stubServer } from '../support/stub-server';

async function clientOf(answer: Parameters<typeof stubServer>[0], options?: HttpOptions) {
  const { url } = await stubServer(answer);
  const client = new HttpClient(url, options);
  onTestFinished(() => client.close());
  return (path = '/', request = {}) => client.request({ url: url + path, ...request });
}

describe('a client', () => {
  it('gives its name, and waits 7 seconds for a first contact and 15 for a status list', async () => {
    const slow: Parameters<typeof stubServer>[0] = ({ url, headers }) =>
      sleep(Number(url.slice(1)), { body: headers['user-agent'] });
    const [distant, near] = [await clientOf(slow), await clientOf(slow)];
    await near('/0');
    const replies = await Promise.all([distant('/7000'), near('/15000', { isRelayed: true })]);
    expect(replies).toMatchObject(Array(2).fill({ status: 200, body: 'Trustdesk' }));
  });

  it("blames the issuer's host for a status list that never comes", async () => {
    const ask = await clientOf(() => new Promise(() => undefined), { env: { TRUSTDESK_HTTP_TIMEOUT: '0.2' } });
    await expect(ask('/', { isRelayed: true })).rejects.toMatchObject(refusal('NETWORK_UNAVAILABLE', "issuer's host"));
  });

  async function limitedTo(limit: number, options?: HttpOptions) {
    const state = { taken: [] as number[], refused: 0 };
    const ask = await clientOf(() => {
      state.taken = state.taken.filter((time) => performance.now() - time < 1000);
      if (state.taken.length < limit) return state.taken.push(performance.now()) ? {} : undefined;
      state.refused++;
      return { status: 429 };
    }, options);
    return { state, ask };
  }

  it('learns a limit that names no Retry-After, and gets every answer', async () => {
    const { state, ask } = await limitedTo(50);
    const work = async () => {
      for (let count = 0; count < 40; count++) expect((await ask()).status).toBe(200);
    };
    await Promise.all(Array.from({ length: 5 }, work));
    expect(state.refused).toBeGreaterThan(0);
    expect(state.refused).toBeLessThan(20);
  });

  it('keeps to a stated limit from the start', async () => {
    const { state, ask } = await limitedTo(40, { requestsPerSecond: 20 });
    const replies = await Promise.all(Array.from({ length: 50 }, () => ask()));
    expect([state.refused, replies.every(({ status }) => status === 200)]).toEqual([0, true]);
  });
});
