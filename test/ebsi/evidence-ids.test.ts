import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { contractOf } from '@ebsi/contracts/catalogue';
import { signatureOf } from '@ebsi/contracts/codec';
import { methodName } from '@ebsi/contracts/contract';
import { decodeRevert } from '@ebsi/contracts/revert';
import { accountOf, didOfAccount, eventIdOf } from '@ebsi/documents/accounts';
import { readRecordId, readTimestampId, restRecordId, restTimestampId, timestampIdOf } from '@ebsi/timestamps/ids';
import { recordIdOf } from '@ebsi/timestamps/record-id';
import type { Service } from '@shared/network';
import { didKeyOf, jwkOfDidKey } from '@trust/did/key';

const selectorsOf = (service: Service, version: string) =>
  contractOf(service, version).methods.map((method) => `${methodName(method)} ${signatureOf(method).selector}`);

describe('Timestamp', () => {
  const hello = `0x${createHash('sha256').update('hello').digest('hex')}`;

  it.each(['v3', 'v4', 'v5'])('%s has the published selectors', (version) => {
    expect(selectorsOf('timestamp', version).sort()).toEqual([
      'appendRecordVersionHashes 0x3b280237',
      'detachRecordVersionHash 0xa6253dcc',
      'insertHashAlgorithm 0x36144701',
      'insertRecordOwner 0xb25ed476',
      'insertRecordVersionInfo 0xd688c00e',
      'revokeRecordOwner 0xca803c63',
      'timestampHashes 0x04bb4722',
      'timestampRecordHashes 0x4e94e93c',
      'timestampRecordVersionHashes 0x4b9e4322',
      'timestampVersionHashes 0xac909e7c',
      'updateHashAlgorithm 0x06766d6a',
    ]);
  });

  it('has the published ids', () => {
    expect(timestampIdOf(hello)).toBe('0x9595c9df90075148eb06860365df33584b75bff782a510c6cd4883a419833d50');
    expect(restTimestampId(timestampIdOf(hello))).toBe('uEiCVlcnfkAdRSOsGhgNl3zNYS3W_94KlEMbNSIOkGYM9UA');
    expect(restTimestampId(timestampIdOf('0xb2a8e000d1f25778cecf6b29fc0e7f811fb5f4a3a8230585e9056921'))).toBe(
      'uEiCPQS4deZG8y1FXlG9sW1vDfMbpulXYTkn0HWj2OWd61A',
    );
    const record = recordIdOf('0x7E5F4552091A69125d5DfCb7b8C2659029395Bdf', 100, hello);
    expect(record).toBe('0x062352e4ae3ad84a2e7132a23e74aa9d146c3d1877b895448c9019889c2103c6');
    expect(restRecordId(record)).toBe('uBiNS5K462EoucTKiPnSqnRRsPRh3uJVEjJAZiJwhA8Y');
  });

  it("reads each id back, and never takes a record's for a timestamp's", () => {
    const ids = fc
      .uint8Array({ minLength: 32, maxLength: 32 })
      .map((bytes) => `0x${Buffer.from(bytes).toString('hex')}`);
    const property = fc.property(ids, (id) => {
      expect([readTimestampId(restTimestampId(id)), readRecordId(restRecordId(id))]).toEqual([id, id]);
      expect([readTimestampId(restRecordId(id)), readRecordId(restTimestampId(id))]).toEqual([undefined, undefined]);
    });
    fc.assert(property, { seed: 5, numRuns: Number(process.env.FUZZ_RUNS) || 100 });
  });
});

describe('Track and Trace', () => {
  const point =
    '0x79be667ef9dcbbac55a06295ce870b07029bfcdb2dce28d959f2815b16f81798483ada7726a3c4655da4fbfc0e1108a8fd17b448a68554199c47d08ffb10d4b8';
  const didKey =
    'did:key:zBhBLmYmyihtomRdJJNEKzbPj51o4a3GYFeZoRHSABKUwqdjiQPY2ex2voLFLe8Bskn5CjC7MHfKaGXP1dcvfXdzJc2xhKwhHBv66QdAMPHhTvDQokKh74VvjaW4S1tBen7rznk7ix1TjVYT4Cyux78KbeKj65JvvEWZBcm4QJCWHPF343dEm5W';

  it.each(['v1', 'v2'])('%s has the published selectors', (version) => {
    expect(selectorsOf('trackAndTrace', version)).toEqual([
      'authoriseDid 0xff421956',
      'createDocument 0xda62b06b',
      'createDocument 0xd5bffd95',
      'removeDocument 0xc3501848',
      'grantAccess 0xd006e98e',
      'revokeAccess 0x03b5b932',
      'writeEvent 0x6c370579',
      'writeEvent 0xf692f346',
    ]);
  });

  it('has the published accounts, whichever way a did:key is spelt', async () => {
    const ebsi = await accountOf('did:ebsi:zYcXJpGw4oxsrGXc5WdR3UA');
    expect(ebsi).toMatchObject({
      type: 0,
      bytes: '0x6469643a656273693a7a5963584a704777346f78737247586335576452335541',
    });
    expect(await accountOf(didKey)).toEqual({ did: didKey, bytes: point, type: 1 });
    expect(await accountOf(didKeyOf(await jwkOfDidKey(didKey), 'plain'))).toEqual(await accountOf(didKey));
    expect(didOfAccount(`0x04${point.slice(2)}`)).toBe(didKey);
    expect(await accountOf('did:web:example.org')).toBeUndefined();
  });

  it('has the published event ids', () => {
    expect(eventIdOf('event-1')).toBe('0xed6ad15d079dc4105ec10743fd8b5b7bcba458be8b13491560ee91067c635a1c');
    expect(eventIdOf('0xcc43351fa3c5d304fd2d1b472f8c27a2ffa930510c5eb42b972efd33166c91b9')).toBe(
      '0xcc1aea14885d7683ce062c8e3b755c4075ef274199c659d03eafa4a6cc0bb587',
    );
  });

  it.each(
    Object.entries({
      NotDidController: '0x80473807',
      DidNotInvited: '0x9a927052',
      DocumentExists: '0x7832da82',
      InvalidMetadata: '0xbcecb64a',
      InvalidTimestamp: '0xb7d09497',
      OnlyCreator: '0x47bc7cc8',
      OnlyCreatorOrDelegated: '0x704783d6',
      OnlyCreatorOrWriter: '0xd4af617c',
      OnlyAccessGranter: '0x5b049f23',
      PermissionExists: '0x6ab5ccd4',
      TooManyDelegatedChildren: '0xb4bc311a',
      ExternalHashExist: '0xf7776aa2',
    }),
  )('puts %s into words', (name, selector) => {
    expect(decodeRevert(selector)).toEqual({
      reason: `${name}()`,
      explanation: expect.stringMatching(/^[A-Z].* .*\.$/),
    });
  });
});
