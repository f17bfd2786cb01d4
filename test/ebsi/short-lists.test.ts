import { expect, it, onTestFinished } from 'vitest';
import { NO_MEMORY } from '@ebsi/absence';
import { EbsiReader } from '@ebsi/reader';
import { timestampReads } from '@ebsi/timestamps/reader';
import { HttpClient } from '@net/http-client';
import { CORE_VERSIONS } from '@shared/network';
import { stubServer } from '../support/stub-server';

const DID = 'did:ebsi:zmaEptEHQRAmkJnFV6ki3io';
const IDS = ['1'.repeat(64), '2'.repeat(64)];

const pageOf = (ids: string[], total = ids.length) => ({
  body: { items: ids.map((id) => ({ id })), total, pageSize: 50 },
});

async function readerOf(answer: Parameters<typeof stubServer>[0], memory = NO_MEMORY) {
  const { url: baseUrl } = await stubServer(answer);
  const http = new HttpClient(baseUrl);
  onTestFinished(() => http.close());
  return new EbsiReader({ baseUrl, versions: CORE_VERSIONS }, http, memory);
}

/** Gives the lists of attributes in turn, and then the last for good. */
async function attributesWith(lists: ReturnType<typeof pageOf>[], held: string[] = []) {
  const reader = await readerOf(
    ({ url }) => {
      const [, hash, revisions] = /attributes\/(\w+)(\/revisions)?/.exec(url) ?? [];
      if (!hash) return lists.length > 1 ? lists.shift() : lists[0];
      const attribute = { hash, body: '', issuerType: 'TI', tao: DID, rootTao: DID, parentAttributeId: hash };
      return revisions ? pageOf([hash]) : { body: { did: DID, attribute } };
    },
    { ...NO_MEMORY, attributeIds: () => held },
  );
  return (await reader.attributesOf(DID)).map(({ attributeId }) => attributeId);
}

it.each([0, 1])('takes a page with %i of its 2 attributes for no whole list', async (count) => {
  const short = pageOf(IDS.slice(0, count), 2);
  expect(await attributesWith([short, pageOf(IDS)])).toEqual(IDS);
  await expect(attributesWith([short])).rejects.toMatchObject({ code: 'REPLY_UNUSABLE' });
});

it('leaves out no attribute that was seen before, although a node that is behind does not list it', async () => {
  expect(await attributesWith([pageOf(IDS.slice(0, 1))], IDS)).toEqual(IDS);
});

it('does not believe that Core lacks a timestamp which it lists', async () => {
  const timestampId = `0x${IDS[0]}`;
  const reader = await readerOf(({ url }) =>
    url.includes(timestampId)
      ? { status: 404, body: { type: 'urn:ebsi:problems:timestamp-not-found' } }
      : { body: { items: [{ timestampId }], total: 1, pageSize: 50 } },
  );
  await expect(timestampReads(reader).timestamp(timestampId)).rejects.toMatchObject({
    code: 'NETWORK_UNAVAILABLE',
  });
});
