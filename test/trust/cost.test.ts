import crypto from 'node:crypto';
import { syncBuiltinESMExports } from 'node:module';
import zlib from 'node:zlib';
import { expect, it, onTestFinished, vi } from 'vitest';
import { didKeySigner } from '../support/signers';
import { educationChain } from '../support/trust-chain';

it('spends two signature checks and one key import on each presentation of a batch, as time passes', async () => {
  const { university, registry, present, verify } = await educationChain();
  const list = await university.publishList();
  const tokens = [];
  for (let index = 0; index <= 20; index++) {
    const holder = didKeySigner();
    tokens.push(await present([await university.issue(holder.did, { status: list.entry(index) })], {}, holder));
  }
  expect((await verify(tokens.pop()!)).verdict).toBe('valid');

  const spies = [vi.spyOn(crypto, 'verify'), vi.spyOn(crypto, 'createPublicKey'), vi.spyOn(zlib, 'gunzipSync')];
  syncBuiltinESMExports();
  onTestFinished(() => (vi.restoreAllMocks(), syncBuiltinESMExports()));
  for (const token of tokens) {
    registry.now = new Date(registry.now.getTime() + 400);
    expect((await verify(token)).verdict).toBe('valid');
  }
  expect(spies.map(({ mock }) => mock.calls.length)).toEqual([40, 20, 0]);
});
