import { gzipSync } from 'node:zlib';
import { beforeEach, expect, it } from 'vitest';
import { LIMITS } from '@trust/limits';
import type { JsonObject } from '@trust/records';
import { createBitstring } from '@trust/status/bitstring';
import { didKeySigner, resigned, tampered, type Edit } from '../support/signers';
import { educationChain, outcome, Party, statusOf, warningsOf, type EducationChain } from '../support/trust-chain';

let chain: EducationChain;
let list: Awaited<ReturnType<Party['publishList']>>;
beforeEach(async () => {
  chain = await educationChain();
  list = await chain.university.publishList([0, 4044]);
});

const report = async (status: JsonObject | JsonObject[]) =>
  chain.verify(await chain.university.issue(chain.student.did, { status }));
const verdict = async (status: JsonObject | JsonObject[] = list.entry(1)) => outcome(await report(status));
const serveEdited = async (edit: Edit) => list.serve(await resigned(chain.university.signer, list.token, edit));
const REVOKED = 'invalid: status CREDENTIAL_REVOKED';
const FAULTY = 'invalid: status STATUS_LIST_INVALID';

it.each(['StatusList2021', 'BitstringStatusList'] as const)(
  'reads a %s from the top bit, with 0 as a real index',
  async (kind) => {
    list = await chain.university.publishList([0, 4044], { kind });
    expect(createBitstring([4044])[505]).toBe(0x08);
    const verdicts = await Promise.all(
      [0, 1, 7, 4043, 4044, 131_071, 131_072].map((index) => verdict(list.entry(index))),
    );
    expect(verdicts).toEqual([REVOKED, 'valid', 'valid', 'valid', REVOKED, 'valid', FAULTY]);
  },
);

it('counts a suspension as invalid, and checks every entry', async () => {
  const suspensions = await chain.university.publishList([5], { purpose: 'suspension' });
  expect(await verdict([list.entry(1), suspensions.entry(4)])).toBe('valid');
  expect(await verdict([list.entry(1), suspensions.entry(5)])).toBe('invalid: status CREDENTIAL_SUSPENDED');
});

it('reads every bit of a wider entry', async () => {
  const wide = (index: number) => verdict({ ...list.entry(index), statusSize: 8 });
  expect([await wide(504), await wide(505)]).toEqual(['valid', REVOKED]);
});

it('takes the width from the list, where earlier drafts put it', async () => {
  await serveEdited(({ vc }) => (vc.credentialSubject.statusSize = 8));
  expect([await verdict(list.entry(504)), await verdict(list.entry(505))]).toEqual(['valid', REVOKED]);
  expect(await verdict({ ...list.entry(1), statusSize: 2 })).toBe(FAULTY);
});

it('does not call a list faulty for a format that it cannot check', async () => {
  list.serve(Buffer.of(0xd2, 0x84, 0x40, 0xa0, 0x40, 0x40).toString('base64url'));
  expect(await verdict()).toBe('undetermined: status FORMAT_UNSUPPORTED?');
});

it('sees a revocation, an expiry and a key change through what it remembers', async () => {
  const { university, registry } = chain;
  const token = await university.issue(chain.student.did, { status: list.entry(9) });
  const again = async () => outcome(await chain.verify(token));
  expect([await again(), await again()]).toEqual(['valid', 'valid']);
  await university.publishList([9]);
  expect(await again()).toBe(REVOKED);

  await serveEdited(({ vc }) => (vc.validUntil = university.days(1).toISOString()));
  expect(await again()).toBe('valid');
  registry.now = university.days(2);
  expect(await again()).toBe(FAULTY);

  list.serve(list.token);
  expect(await again()).toBe('valid');
  university.key.notAfter = university.days(-5);
  expect(await again()).toBe(FAULTY);
});

it.each<[string, Edit]>([
  ['has another purpose', ({ vc }) => (vc.credentialSubject.statusPurpose = 'suspension')],
  [
    'is of another kind',
    ({ vc }) => (vc.type = ['VerifiableCredential', 'VerifiableAttestation', 'BitstringStatusListCredential']),
  ],
  ['has no bits', ({ vc }) => delete vc.credentialSubject.encodedList],
  ['is not gzip', ({ vc }) => (vc.credentialSubject.encodedList = 'AAAA')],
  [
    'inflates past the limit',
    ({ vc }) =>
      (vc.credentialSubject.encodedList = gzipSync(Buffer.alloc(LIMITS.statusListBytes + 1)).toString('base64url')),
  ],
  ['has a use-case type and no accreditation', ({ vc }) => vc.type.push('Diploma')],
])('fails a credential whose list %s', async (_what, edit) => {
  await serveEdited(edit);
  expect(await verdict()).toBe(FAULTY);
});

it('fails a list that is forged, is no token, or comes from another trusted issuer', async () => {
  for (const text of [tampered(list.token), '<html>', (await chain.ministry.publishList()).token]) {
    list.serve(text);
    expect(await verdict()).toBe(FAULTY);
  }
});

it.each([
  ['padded base64', (bytes: Buffer) => bytes.toString('base64').replace(/=*$/, '='), ['STATUS_LIST_ENCODING']],
  ['base64url', (bytes: Buffer) => bytes.toString('base64url'), []],
  ['multibase', (bytes: Buffer) => `u${bytes.toString('base64url')}`, ['STATUS_LIST_ENCODING']],
])('reads %s, and notes what does not conform', async (_what, encode, warnings) => {
  const bits = gzipSync(createBitstring(Array.from({ length: 300 }, (_, index) => index * index)));
  await serveEdited(({ vc }) => (vc.credentialSubject.encodedList = encode(bits)));
  const [clear, set] = [await report(list.entry(2)), await report(list.entry(4))];
  expect([outcome(clear), outcome(set), warningsOf(clear)]).toEqual(['valid', REVOKED, warnings]);
});

it('never takes what it cannot read for "not revoked"', async () => {
  expect(await verdict({ id: 'urn:x', type: 'CredentialStatusList2020' })).toBe(
    'undetermined: status STATUS_UNSUPPORTED?',
  );
  expect(await verdict({ ...list.entry(1), statusPurpose: 'message' })).toBe(
    'undetermined: status STATUS_UNSUPPORTED?',
  );
  chain.registry.down = /^list/;
  expect(await verdict()).toBe('undetermined: status STATUS_UNAVAILABLE?');
  chain.registry.down = undefined;
  chain.registry.lists.clear();
  expect(await verdict()).toBe('undetermined: status STATUS_UNAVAILABLE?');
});

it.each(['-1', '1.5', '1e3', '', '0x10', '9'.repeat(30), null])('refuses the index %j', async (statusListIndex) => {
  expect(await verdict({ ...list.entry(1), statusListIndex })).toBe('invalid: status CLAIM_MALFORMED');
});

it('follows a list’s address only on this network', async () => {
  const entry = list.entry(1);
  const at = (change: (url: string) => string) =>
    report({ ...entry, statusListCredential: change(String(entry.statusListCredential)) });
  expect(outcome(await at((url) => url.replace('/v5/', '/v4/')))).toBe('valid');
  expect(outcome(await at((url) => url.replace('registry.test', 'api-pilot.ebsi.eu')))).toBe(
    'undetermined: status OTHER_NETWORK?',
  );
  expect(outcome(await at((url) => url.replace('registry.test', 'evil.test')))).toBe(
    'invalid: status FOREIGN_REGISTRY',
  );
  const outside = await at(() => 'https://issuer.test/status/1');
  expect([outcome(outside), outside.neededHosts]).toEqual(['undetermined: status HOST_NOT_ALLOWED?', ['issuer.test']]);
});

it('does not overlook a status claim of a mechanism that it does not know', async () => {
  const token = await resigned(
    chain.university.signer,
    chain.diploma,
    (payload) => (payload.status = { identifier_list: {} }),
  );
  expect(outcome(await chain.verify(token))).toBe('undetermined: status STATUS_UNSUPPORTED?');
});

it('lets today’s list speak for a moment before it was signed, and says so', async () => {
  const then = async (index: number) => {
    const token = await chain.university.issue(chain.student.did, { status: list.entry(index) });
    const past = await chain.verify(token, { at: chain.university.days(-5) });
    return [outcome(past), ...warningsOf(past)];
  };
  expect([await then(1), await then(0)]).toEqual([
    ['valid', 'STATUS_LIST_LATER'],
    [expect.stringContaining('status STATUS_UNAVAILABLE?'), 'STATUS_LIST_LATER'],
  ]);
  chain.registry.now = chain.university.days(-2);
  expect([await verdict(), ...(await then(1))]).toEqual([FAULTY, FAULTY]);
});

it('lets a list speak for a moment before it was signed, also once it has expired', async () => {
  await serveEdited(({ vc }) => (vc.validUntil = chain.university.days(-0.5).toISOString()));
  const token = await chain.university.issue(chain.student.did, { status: list.entry(1) });
  expect(outcome(await chain.verify(token, { at: chain.university.days(-5) }))).toBe('valid');
  expect(outcome(await chain.verify(token))).toBe(FAULTY);
});

it('takes a list that was signed while it was being fetched, and none from further ahead', async () => {
  const signedAt = chain.university.days(-1).getTime();
  chain.registry.now = new Date(signedAt - 1000);
  const fresh = await report(list.entry(1));
  expect([outcome(fresh), warningsOf(fresh), await verdict(list.entry(0))]).toEqual(['valid', [], REVOKED]);
  chain.registry.now = new Date(signedAt - 61_000);
  expect(await verdict()).toBe(FAULTY);
});

it('ends when a list rests on itself', async () => {
  await serveEdited(({ vc }) => (vc.credentialStatus = Array(LIMITS.referencesPerCredential).fill(list.entry(2))));
  expect(await verdict()).toBe('undetermined: status STATUS_UNAVAILABLE?');
});

it('accepts a list by itself if its issuer is in the issuers registry', async () => {
  expect(outcome(await chain.verify(list.token))).toBe('valid');
  const stranger = await new Party(chain.registry).publishList();
  expect(outcome(await chain.verify(stranger.token))).toBe('invalid: accreditation ACCREDITATION_MISSING');
});

it('says that a credential without a status entry cannot be revoked', async () => {
  expect(statusOf(await chain.verify(chain.diploma), 'status')).toBe('skipped');
});

it('asks each question once for a token, however many credentials it holds', async () => {
  const holder = didKeySigner();
  const credentials = await Promise.all(
    [1, 2, 3].map((index) => chain.university.issue(holder.did, { status: list.entry(index) })),
  );
  expect(outcome(await chain.verify(await chain.present(credentials, {}, holder)))).toBe('valid');
  expect(new Set(chain.registry.asked).size).toBe(chain.registry.asked.length);
});
