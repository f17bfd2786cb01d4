import { readFileSync } from 'node:fs';
import { SigningKey } from 'ethers/crypto';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { allContracts } from '@ebsi/contracts/catalogue';
import {
  decodeCall,
  encodeArguments,
  encodeCall,
  parametersOf,
  rpcParameters,
  signatureOf,
} from '@ebsi/contracts/codec';
import type { Arguments } from '@ebsi/contracts/contract';
import { decodePasted } from '@ebsi/decode-pasted';
import { differences, readUnsigned, signTransaction, type UnsignedTransaction } from '@ebsi/transaction';
import { TrustdeskError } from '@shared/errors/index';
import { CURRENT_VERSIONS, OLDER_VERSIONS } from '@shared/network';
import type { Json } from '@shared/review';
import { refusal } from '../support/refusal';
import { samplesAreAbsent, samplesFolder } from '../support/samples';

const network = { name: 'pilot', versions: CURRENT_VERSIONS, chainId: 6179 };
const id = `0x${'11'.repeat(32)}`;
const revocation = {
  service: 'issuersRegistry',
  method: 'setAttributeMetadata',
  args: { did: 'did:ebsi:zA', revisionId: id, issuerType: 4, taoDid: 'did:ebsi:zB', attributeIdTao: id },
} as const;
const { data } = encodeCall(CURRENT_VERSIONS, revocation);

const key = new SigningKey(`0x${'1'.padStart(64, '0')}`);
const signer = {
  address: '0x7E5F4552091A69125d5DfCb7b8C2659029395Bdf',
  signDigest: async (digest: Uint8Array) => key.sign(digest),
};
const unsigned: UnsignedTransaction = {
  from: signer.address,
  to: '0x5C87455c82617579A10AD39C2DB3e60E846E7266',
  data,
  value: '0x0',
  nonce: '0x00',
  chainId: '0x1823',
  gasLimit: '0x1000000',
  gasPrice: '0x0',
};

const hex = (constraints?: { minLength: number; maxLength: number }) =>
  fc.uint8Array(constraints).map((bytes) => `0x${Buffer.from(bytes).toString('hex')}`);

function valueOf(type: ReturnType<typeof parametersOf>[number]): fc.Arbitrary<Json> {
  if (type.isArray()) return fc.array(valueOf(type.arrayChildren), { maxLength: 3 });
  if (type.isTuple()) return argumentsOf(type.components);
  if (type.type === 'string') return fc.string({ unit: 'grapheme' });
  if (type.type === 'bool') return fc.boolean();
  if (type.type === 'address') return fc.constant(signer.address);
  if (type.type.startsWith('bytes')) return hex(type.type === 'bytes' ? undefined : { minLength: 32, maxLength: 32 });
  return fc.nat(type.type === 'uint8' ? 255 : undefined);
}

const argumentsOf = (types: ReturnType<typeof parametersOf>): fc.Arbitrary<Arguments> =>
  fc.record(Object.fromEntries(types.map((type) => [type.name, valueOf(type)])), { noNullPrototype: true });

const anyCall = fc
  .constantFrom(...allContracts.flatMap((contract) => contract.methods.map((method) => ({ contract, method }))))
  .chain((target) => argumentsOf(parametersOf(target.method)).map((args) => ({ ...target, args })));

describe('the contract tables', () => {
  it("have the selectors of EBSI's contracts", () => {
    const selectors = allContracts.flatMap(({ methods }) => methods.map((method) => signatureOf(method).selector));
    const published = `66fb2ae2 1bef3e0c f4fd7649 7beeda81 a6256c18 250f4d97 4ff06382 01c182f8 fbb22408 697d9f47 4ce7693e
      c76310e5 c919b9ac 49df6b26 57a5fc30 a3396f9a e317dd17 275204a1 0b79eeed 2a8923f5 22fc90ef 9dcc42f2`;
    expect(selectors).toEqual(expect.arrayContaining(published.split(/\s+/).map((selector) => `0x${selector}`)));
  });

  it('give the older registry its own parameter names, for the same bytes', () => {
    const older = encodeCall(OLDER_VERSIONS, revocation);
    expect(older.data).toBe(data);
    expect(rpcParameters(older.method, revocation.args).map(Object.keys)).toEqual([
      ['did', 'attributeId', 'issuerType', 'taoDid', 'taoAttributeId'],
    ]);
  });

  it('decode whatever they encode', () => {
    fc.assert(
      fc.property(anyCall, ({ contract, method, args }) => {
        expect(decodeCall(contract, encodeArguments(method, args))).toEqual({ method, args });
      }),
    );
  });
});

describe('signing', () => {
  it('gives the known bytes for private key 1', async () => {
    const { hash, signed } = await signTransaction({ ...unsigned, data: '0x' }, signer);
    expect([hash, signed.v]).toEqual(['0xb8f026443af4484219462e856b1da3574b33d3af84633f06eb6193a7f73080ff', '0x3069']);
  });

  it('is preceded by a comparison that notices any changed digit, except in the gas limit', () => {
    const meant = { from: unsigned.from, to: unsigned.to, data, chainId: 6179, nonce: 0 };
    expect(differences(unsigned, meant)).toEqual([]);
    const fields = fc.constantFrom('from', 'to', 'data', 'value', 'nonce', 'chainId', 'gasPrice' as const);
    fc.assert(
      fc.property(fields, fc.nat(), fc.integer({ min: 1, max: 15 }), (field, place, step) => {
        const digits = [...unsigned[field].slice(2)];
        const at = place % digits.length;
        digits[at] = ((parseInt(digits[at]!, 16) + step) % 16).toString(16);
        const altered = readUnsigned({ ...unsigned, [field]: `0x${digits.join('')}` })!;
        expect(differences(altered, meant).map((difference) => difference.field)).toEqual([field]);
      }),
    );
  });
});

describe('decoding what was pasted', () => {
  it.each([
    ['without 0x, in capitals', data.slice(2).toUpperCase()],
    ['in quotes, with a comma', `\uFEFF "${data}",\r\n`],
    ['wrapped by a mail program', data.replace(/.{72}/g, '$&\r\n> ')],
    ['in a code fence', `\`\`\`text\n${data}\n\`\`\``],
    ['as the result of a call', JSON.stringify({ jsonrpc: '2.0', result: data })],
  ])('reads calldata %s', (_name, pasted) => {
    expect(decodePasted(pasted, network)).toEqual(decodePasted(data, network));
    expect(decodePasted(pasted, network).call?.arguments[2]).toMatchObject({ value: '4', meaning: 'Revoked' });
  });

  it('recovers the signer of a raw transaction, and believes the raw bytes over the fields beside them', async () => {
    const { hash, signed } = await signTransaction(unsigned, signer);
    const request = { params: [{ ...signed, unsignedTransaction: { ...unsigned, data: '0x' } }] };
    for (const pasted of [signed.signedRawTransaction, JSON.stringify(request)]) {
      expect(decodePasted(pasted, network)).toMatchObject({
        kind: 'signed-transaction',
        hash,
        from: signer.address,
        chainId: 6179,
        call: { method: 'setAttributeMetadata' },
      });
    }
  });

  it('points out surplus bytes, funds and another chain', () => {
    const odd = { ...unsigned, data: `${data}ff`, value: '0x1', chainId: '0x1', gasLimit: '0x5208' };
    expect(decodePasted(JSON.stringify(odd), network).notes.join(' ')).toMatch(/surplus.*chain 1,.*funds/);
  });

  it.each([
    [data.slice(0, 200), 'setAttributeMetadata'],
    [data.slice(0, 201), 'odd number'],
    [id, '32 bytes'],
    ['0x12345678', 'not a method'],
    ['{"result":', 'cut off'],
    ['{"result":null}', 'no transaction'],
    ['hello', 'neither'],
  ])('says what is wrong with %.24s', (pasted, datum) => {
    expect(() => decodePasted(pasted, network)).toThrow(expect.objectContaining(refusal('UNDECODABLE', datum)));
  });

  it('refuses a list whose items all point at the same bytes', () => {
    const word = (number: number) => number.toString(16).padStart(64, '0');
    const list = word(2000) + word(2000 * 32).repeat(2000) + word(64_000) + '41'.repeat(64_000);
    expect(() => decodePasted(`0xc3604ca1${word(1)}${word(64)}${list}`, network)).toThrow(
      expect.objectContaining(refusal('UNDECODABLE', 'damaged')),
    );
  });

  it('gives an answer or an explained error for anything', () => {
    const damaged = fc.tuple(anyCall, fc.nat(), fc.nat(64), hex()).map(([{ method, args }, place, length, noise]) => {
      const bytes = encodeArguments(method, args);
      const at = 10 + 2 * (place % (bytes.length / 2));
      return bytes.slice(0, at) + noise.slice(2) + bytes.slice(at + 2 * length);
    });
    const fields = fc.dictionary(
      fc.constantFrom(...Object.keys(unsigned), 'result', 'params', 'input', 'status'),
      fc.jsonValue(),
    );
    fc.assert(
      fc.property(
        fc.oneof(
          damaged,
          hex(),
          fc.string(),
          fc.json(),
          fields.map((value) => JSON.stringify(value)),
        ),
        (pasted) => {
          try {
            expect(decodePasted(pasted, network).notes).toBeInstanceOf(Array);
          } catch (error) {
            expect(error).toBeInstanceOf(TrustdeskError);
          }
        },
      ),
      { numRuns: 10 * (fc.readConfigureGlobal().numRuns ?? 100) },
    );
  });

  describe.skipIf(samplesAreAbsent)('the public samples', () => {
    const decodeSample = (name: string) =>
      decodePasted(readFileSync(`${samplesFolder}registry/${name}.json`, 'utf8'), network);

    it("shows that the documentation's transaction is insertIssuer of v4, on another chain", () => {
      const { call, chainId, notes } = decodeSample('tir-unsigned-transaction');
      expect([call?.registry, call?.method, chainId]).toEqual(['Trusted Issuers Registry v4', 'insertIssuer', 6175]);
      expect(notes.join(' ')).toMatch(/chain 6175.*revert/);
    });

    it("reads a receipt's revert reason", () => {
      expect(decodeSample('receipt-with-revert-reason')).toMatchObject({
        status: 'reverted',
        block: 1977,
        revert: { reason: 'The stored value is too small' },
      });
    });
  });
});
