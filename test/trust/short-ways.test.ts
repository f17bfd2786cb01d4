import fc from 'fast-check';
import { expect, it } from 'vitest';
import { locate } from '@ebsi/references';
import { CURRENT_VERSIONS } from '@shared/network';
import { decodeBase58, encodeBase58 } from '@trust/base58';
import { createEbsiDid, isLegalEntityDid } from '@trust/did/ebsi';
import { tryDecodeJws } from '@trust/jws/decode';

const RUNS = { seed: 6, numRuns: 3000 };

it('decodes each token by its own three parts', () => {
  const objects = [{ alg: 'ES256' }, { alg: 'none' }, {}];
  const encoded = objects.map((value) => Buffer.from(JSON.stringify(value)).toString('base64url'));
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...encoded, '', 'e'), { maxLength: 5 }), (parts) => {
      const [header, payload] = parts.map((part) => objects[encoded.indexOf(part)]);
      const whole = { header, payload, signingInput: `${parts[0]}.${parts[1]}`, signature: parts[2] };
      expect(tryDecodeJws(parts.join('.'))).toEqual(parts.length === 3 && header && payload ? whole : undefined);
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
      const network = { name: 'test', baseUrl, versions: CURRENT_VERSIONS };
      const url = baseUrl + start + rest;
      expect(locate(url, network), url).toEqual(locate(url.replace('http', 'HTTP'), network));
    }),
    RUNS,
  );
});
