import { beforeEach, expect, it } from 'vitest';
import { schemaUrl } from '@ebsi/references';
import { LIMITS } from '@trust/limits';
import type { JsonObject } from '@trust/records';
import { computeSchemaId } from '@trust/schemas/compute-id';
import { STANDARD_SCHEMAS } from '@trust/schemas/standard';
import { randomId } from '../support/memory-registry';
import { OutsideServer } from '../support/outside-server';
import { resigned } from '../support/signers';
import { educationChain, outcome, type EducationChain } from '../support/trust-chain';

let chain: EducationChain;

beforeEach(async () => void (chain = await educationChain()));

function register(schema: JsonObject, id = `0x${randomId()}`): string {
  chain.registry.schemas.set(id, schema);
  return schemaUrl(chain.registry.home, id);
}
const ofValue = (value: JsonObject, more: JsonObject = {}) => ({
  properties: { credentialSubject: { properties: { value } } },
  ...more,
});
const issue = (url: string, value?: unknown) =>
  chain.root.issue('', { schemaUrl: url, subject: { id: chain.student.did, value } });
const verdict = async (url: string, value?: unknown) => outcome(await chain.verify(await issue(url, value)));
const MISMATCH = 'invalid: schema SCHEMA_MISMATCH';
const UNUSABLE = 'undetermined: schema SCHEMA_UNUSABLE?';

it('computes the ids that the registry gives the standard schemas', () => {
  for (const { id, schema } of STANDARD_SCHEMAS) expect(computeSchemaId(schema)).toBe(id);
});

it.each([
  ['https://json-schema.org/draft/2020-12/schema', { prefixItems: [{ type: 'string' }] }],
  ['http://json-schema.org/draft-07/schema#', { items: [{ type: 'string' }] }],
])('applies %s', async ($schema, tuple) => {
  const url = register(ofValue(tuple, { $schema }));
  expect([await verdict(url, ['a', 1]), await verdict(url, [1])]).toEqual(['valid', MISMATCH]);
});

it.each([
  ['unevaluatedProperties', ofValue({ allOf: [{ properties: { a: {} } }], unevaluatedProperties: false }), { b: 1 }],
  [
    '$dynamicRef',
    { $dynamicAnchor: 'node', type: 'object', ...ofValue({ properties: { b: { $dynamicRef: '#node' } } }) },
    { b: 1 },
  ],
])('applies %s', async (_keyword, schema, misfit) => {
  const url = register(schema);
  expect([await verdict(url, { a: 1 }), await verdict(url, misfit)]).toEqual(['valid', MISMATCH]);
});

it('names the field, and never its value', async () => {
  const report = await chain.verify(await issue(register(ofValue({ format: 'date' })), 'secret'));
  expect(report.checks.find(({ id }) => id === 'schema')).toMatchObject({ field: 'vc.credentialSubject.value' });
  expect(JSON.stringify(report)).not.toContain('secret');
});

it('applies each of several schemas', async () => {
  const second = { id: register({ required: ['name'] }), type: 'JsonSchema' };
  const token = await resigned(
    chain.university.signer,
    chain.diploma,
    ({ vc }) => (vc.credentialSchema = [vc.credentialSchema, second]),
  );
  expect(outcome(await chain.verify(token))).toBe(MISMATCH);
});

it('follows references by id, and sees a change in what they name', async () => {
  const id = `0x${randomId()}`;
  const parent = register({ $defs: { small: { maximum: 5 } } }, id).replace('registry.test', 'api-pilot.ebsi.eu');
  const url = register(ofValue({ $ref: `${parent}#/$defs/small` }));
  expect([await verdict(url, 5), await verdict(url, 6)]).toEqual(['valid', MISMATCH]);
  register({ $defs: { small: { maximum: 4 } } }, id);
  expect(await verdict(url, 5)).toBe(MISMATCH);
  chain.registry.down = new RegExp(id);
  expect(await verdict(url, 1)).toBe('undetermined: schema REGISTRY_UNAVAILABLE?');
  chain.registry.down = undefined;
  chain.registry.schemas.delete(id);
  expect(await verdict(url, 1)).toBe('invalid: schema SCHEMA_NOT_FOUND');
});

it('fetches a schema from no other host', async () => {
  const url = register({});
  expect(await verdict(url.replace('registry.test', 'evil.test'))).toBe('invalid: schema FOREIGN_REGISTRY');
  expect(await verdict('https://evil.test/schema.json')).toBe('undetermined: schema HOST_NOT_ALLOWED?');
  expect(await verdict(register({ $ref: 'https://evil.test/schema.json' }))).toBe(UNUSABLE);
});

it('applies a schema from an allowed host, but not whatever JSON that host answers', async () => {
  const server = await new OutsideServer().start();
  chain = await educationChain({ outside: server.outside(['schemas.test']) });
  const served = (body: JsonObject) => (
    server.routes.set('schemas.test/1', { body }),
    verdict('https://schemas.test/1', 6)
  );
  const verdicts = [
    await served(ofValue({ maximum: 6 })),
    await served(ofValue({ maximum: 5 })),
    await served({}),
    await served({ title: 'Oops', status: 500 }),
  ];
  server.stop();
  expect(verdicts).toEqual(['valid', MISMATCH, ...Array(2).fill('undetermined: schema HOST_UNAVAILABLE?')]);
});

const doubling = Object.fromEntries(
  Array.from({ length: 60 }, (_, level) => [
    level,
    level === 59 ? { type: 'object' } : { allOf: Array(2).fill({ $ref: `#/$defs/${level + 1}` }) },
  ]),
);

it.each<[string, JsonObject, unknown, string]>([
  ['a pattern that backtracks', ofValue({ pattern: '^(a+)+$' }), `${'a'.repeat(5000)}!`, MISMATCH],
  ['a pattern that matches', ofValue({ pattern: '^\\p{L}+-\\d{2}$' }), 'Åsa-12', 'valid'],
  ['a pattern that matches anywhere', ofValue({ pattern: 'b\\-' }), 'ab-c', 'valid'],
  ['two patterns', ofValue({ allOf: [{ pattern: 'a' }, { pattern: 'b' }] }), 'a', MISMATCH],
  ['a look-ahead', ofValue({ pattern: '^(?!x)\\w+$' }), 'xy', MISMATCH],
  ['a look-ahead that backtracks', ofValue({ pattern: '^(?=a)(a+)+$' }), `${'a'.repeat(50)}!`, UNUSABLE],
  ['a pattern that is none', ofValue({ pattern: '(' }), 'a', UNUSABLE],
  ['the url format, which can hang', ofValue({ format: 'url' }), `http://${'a'.repeat(5000)}\0`, 'valid'],
  ['references that double', { $defs: doubling, $ref: '#/$defs/0' }, 1, UNUSABLE],
  ['a reference to itself', { allOf: [{ $ref: '#' }] }, 1, UNUSABLE],
  [
    'many objects that must differ',
    ofValue({ uniqueItems: true }),
    Array.from({ length: 20_000 }, (_, index) => [index]),
    UNUSABLE,
  ],
  [
    'many rules for each of many values',
    ofValue({ items: { allOf: Array(500).fill({ minLength: 1 }) } }),
    Array(100_000).fill('a'),
    UNUSABLE,
  ],
  [
    'many rules for one long text',
    ofValue({ allOf: Array(500).fill({ minLength: 1 }) }),
    'a'.repeat(500_000),
    UNUSABLE,
  ],
  [
    'a large credential and an ordinary schema',
    ofValue({ items: { required: ['a'], properties: { a: { minLength: 1 } } } }),
    Array(30_000).fill({ a: 'b' }),
    'valid',
  ],
  ['$async, whose promise would pass for true', { $async: true, required: ['absent'] }, 1, UNUSABLE],
  ['a keyword of the wrong type', { required: 7 }, 1, UNUSABLE],
  ['an unknown draft', { $schema: 'https://example.org/draft' }, 1, UNUSABLE],
  ['a required name that objects inherit', { required: ['constructor'] }, 1, MISMATCH],
])('survives %s', async (_what, schema, value, expected) => {
  expect(await verdict(register(schema), value)).toBe(expected);
});

it('never runs text from a schema as code', async () => {
  const code = 'globalThis.schemaRan=true';
  const schemas = [
    { $id: `urn:x*/${code}/*` },
    { $id: [`urn:x*/${code}/*`] },
    { $defs: { a: { $id: `urn:x*/${code}/*`, type: 'object' } }, $ref: '#/$defs/a' },
    ofValue({ const: `"+(${code})+"`, pattern: `");${code};("`, $comment: `*/${code}/*` }),
    { required: [`"]);${code};(["`], properties: { [`'+(${code})+'`]: false } },
  ];
  for (const schema of schemas) expect(await verdict(register(schema), 'a')).not.toBe('valid');
  expect(globalThis).not.toHaveProperty('schemaRan');
});

it('limits how many schemas one may refer to', async () => {
  const allOf = Array.from({ length: LIMITS.schemaReferences + 1 }, () => ({ $ref: register({}) }));
  expect(await verdict(register({ allOf }))).toBe(UNUSABLE);
});
