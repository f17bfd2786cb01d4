import { expect, it, vi } from 'vitest';
import { didKeySigner } from '../support/signers';
import { educationChain } from '../support/trust-chain';

const calls = vi.hoisted(() => ({ verify: 0, createPublicKey: 0, gunzipSync: 0 }));

const counting = vi.hoisted(() => (module: any, ...names: (keyof typeof calls)[]) => ({
  ...module,
  ...Object.fromEntries(names.map((name) => [name, (...args: unknown[]) => (calls[name]++, module[name](...args))])),
}));

vi.mock('node:crypto', async (original) => counting(await original(), 'verify', 'createPublicKey'));
vi.mock('node:zlib', async (original) => counting(await original(), 'gunzipSync'));

it('spends two signature checks and one key import on each presentation of a batch, as time passes', async () => {
  const { university, registry, present, verify } = await educationChain();
  const list = await university.publishList();
  const tokens = [];
  for (let index = 0; index <= 20; index++) {
    const holder = didKeySigner();
    tokens.push(await present([await university.issue(holder.did, { status: list.entry(index) })], {}, holder));
  }
  expect((await verify(tokens.pop()!)).verdict).toBe('valid');

  Object.assign(calls, { verify: 0, createPublicKey: 0, gunzipSync: 0 });
  for (const token of tokens) {
    registry.now = new Date(registry.now.getTime() + 400);
    expect((await verify(token)).verdict).toBe('valid');
  }
  expect(calls).toEqual({ verify: 40, createPublicKey: 20, gunzipSync: 0 });
});
