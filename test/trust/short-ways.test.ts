import { fullFormats } from 'ajv-formats/dist/formats';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { decodeBase58, encodeBase58 } from '@trust/base58';
import { createEbsiDid, isLegalEntityDid } from '@trust/did/ebsi';
import { locate } from '@trust/registry-urls';
import { PLAIN_URI } from '@trust/schemas/runtime';
import { PLAIN_DATE_TIME, readDateTime } from '@trust/time';

const RUNS = { seed: 6, numRuns: 3000 };

it('takes the short way only for what the full URI rule accepts', () => {
  const isUri = fullFormats.uri as (text: string) => boolean;
  fc.assert(
    fc.property(fc.stringMatching(PLAIN_URI), (text) => void expect(isUri(text), text).toBe(true)),
    RUNS,
  );
});

it('reads a plain date as the full rules do', () => {
  const { validate } = fullFormats['date-time'] as any;
  fc.assert(
    fc.property(fc.stringMatching(PLAIN_DATE_TIME), (text) => {
      expect(validate(text), text).toBe(true);
      expect(readDateTime(text)).toEqual(readDateTime(text.replace('Z', '+00:00')));
    }),
    RUNS,
  );
});

it("knows a legal entity's DID as decoding it does", () => {
  const edges = [0, 0xff].flatMap((fill) =>
    [0, 1, 2].map((version) => Uint8Array.of(version, ...Array(16).fill(fill))),
  );
  const ids = fc.oneof(
    fc.stringMatching(/^[12XYZ][0-9A-Za-z]{20,23}$/),
    fc.uint8Array({ minLength: 15, maxLength: 17 }).map((bytes) => createEbsiDid(bytes).slice('did:ebsi:z'.length)),
    fc.constantFrom(...edges.map(encodeBase58)),
  );
  fc.assert(
    fc.property(ids, (id) => {
      const bytes = decodeBase58(id);
      expect(isLegalEntityDid(`did:ebsi:z${id}`), id).toBe(bytes?.length === 17 && bytes[0] === 1);
    }),
    RUNS,
  );
});

it('locates a plain registry URL as the URL parser does', () => {
  const [did, id] = [createEbsiDid(new Uint8Array(16)), 'ab'.repeat(32)];
  const starts = fc.constantFrom(
    `/trusted-issuers-registry/v5/issuers/${did}/attributes/${id}`,
    `/trusted-issuers-registry/v5/issuers/${did}/proxies/0x${id}`,
    `/trusted-schemas-registry/v3/schemas/0x${id}`,
    '.example/trusted-issuers-registry/',
  );
  const bases = fc.constantFrom('https://ebsi.example', 'http://localhost:8000/ebsi');
  fc.assert(
    fc.property(bases, starts, fc.stringMatching(/^[a/:.?#-]{0,6}$/), (baseUrl, start, rest) => {
      const network = { name: 'test', baseUrl, pinnedRoots: [] };
      const url = baseUrl + start + rest;
      expect(locate(url, network), url).toEqual(locate(url.replace('http', 'HTTP'), network));
    }),
    RUNS,
  );
});
