import { expect, it } from 'vitest';
import { recordKey } from '@store/mirror/records';
import { explains, stagesOf } from '@store/mirror/timelines';

const did = 'did:ebsi:zfSTheGMCT25Gm7g5dq1Qhq';
const key = { vMethodId: 'k', publicKey: `0x${'04'.repeat(65)}`, isSecp256k1: true, notBefore: 0, notAfter: 2 ** 40 };
const events: any[] = [
  { name: 'DidDocumentInserted', time: 1000, args: { ...key, baseDocument: '{}' } },
  { name: 'BaseDocumentUpdated', time: 2000, args: { baseDocument: '{"service":[{"id":"#ending"}]}' } },
];
const stages = stagesOf(recordKey('did', did), events);

it('tells apart two DID documents that differ in their services alone', () => {
  expect(stages.map((stage) => stage.matches(stages[0]!.value))).toEqual([true, false]);
});

it('does not take the document of a node that lags for the one that the logs name', () => {
  expect(stages.map(({ value }) => explains(events, { did, value, lastSeen: 3000 } as any))).toEqual([false, true]);
});
