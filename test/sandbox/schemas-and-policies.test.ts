import { sha256 } from 'ethers';
import { beforeAll, describe, expect, it } from 'vitest';
import { schemaUrl } from '@ebsi/references';
import { computeSchemaId } from '@trust/schemas/compute-id';
import { STANDARD_SCHEMAS } from '@trust/schemas/standard';
import { startSandbox, type TestSandbox } from '../support/sandbox';
import { clientOf, hex, walletOf, type Client } from './client';

let sandbox: TestSandbox;
let client: Client;

beforeAll(async () => {
  sandbox = await startSandbox();
  client = clientOf(sandbox);
});

const json = (value: object) => hex(JSON.stringify(value));

describe('Trusted Schemas Registry', () => {
  const DEMO = { type: 'object', title: 'Demo' };
  const ID = '0x0b827868bebe9ea5757fb893e53717ab847ac34854688201f0441632dfcbefd9';
  const Z_ID = 'zmvsepooNtMwTBjNY2YC8W6Dxcs1xf3s24RAeUvjCVYk';
  const read = (path: string) => client.read('schemasRegistry', `/schemas${path}`);
  const office = () => client.as(sandbox.supportOffice.organisation, 'schemasRegistry', 'tsr_write');

  it('is born with the standard schemas', async () => {
    for (const { id, schema } of STANDARD_SCHEMAS) expect(await read(`/${id}`)).toEqual(schema);
    expect((await read('/nonsense')).detail).toBe('["schemaId must be a valid schema ID"]');
    expect((await read('/0x01')).title).toBe('Schema Not Found');
  });

  it("stands in for the schemas that EBSI's CLI of 2023 cites, when asked to", async () => {
    const path = '/zjVFNvbEBPAr3a724DttioZpgZmNr75BBtRzZqk7pkDe';
    expect((await read(path)).status).toBe(404);
    await sandbox.port.configure({ quirks2023: true });
    await sandbox.port.configure({ quirks2023: false });
    expect((await read(path)).required).toContain('credentialSubject');
  });

  it('keeps revisions and metadata under an id that it recomputes', async () => {
    const { write } = await office();
    const insert = { schemaId: ID, schema: json(DEMO), metadata: json({}) };
    const outsider = await client.as(await sandbox.register(), 'schemasRegistry', 'tsr_write');
    expect(await outsider.write('insertSchema', insert)).toBe(
      "Policy error: sender doesn't have the attribute TSR:insertSchema",
    );
    expect(await write('insertSchema', { ...insert, schema: json({ type: 'string' }) })).toContain(
      'is different from the actual schema ID',
    );
    expect(await write('insertSchema', { ...insert, metadata: hex('text') })).toContain('Must be a JSON object');
    expect(await write('updateSchema', insert)).toBe('Schema not registered');
    expect(await write('insertSchema', insert)).toBe('ok');
    expect(await write('insertSchema', insert)).toBe('Schema already registered');

    const update = {
      schemaId: ID,
      schema: json({ ...DEMO, title: 'Renamed' }),
      metadata: json({ validFrom: '2030-01-01' }),
    };
    expect(await write('updateSchema', { ...update, metadata: json({}) })).toBe('Metadata exists');
    expect(await write('updateSchema', update)).toBe('ok');
    expect((await read(`/${Z_ID}`)).title).toBe('Renamed');
    expect((await read(`/${ID}/revisions?valid-at=2029-01-01`)).status).toBe(400);
    const { items } = await read(`/${ID}/revisions?valid-at=2029-01-01&version=deprecated`);
    expect(items).toMatchObject([
      { schemaRevisionId: '0x0870b73edfd1c77213006641afecc19b08c39156104e6e415da599ff9075377c' },
    ]);

    const { schemaRevisionId } = items[0];
    const metadata = json({ note: 'first' });
    expect(await write('updateMetadata', { schemaRevisionId, metadata })).toBe('ok');
    expect(await read(`/${ID}/revisions/${schemaRevisionId}/metadata/${sha256(metadata)}`)).toEqual({ note: 'first' });
  });

  it('inlines references from its own store, and reads no file', async () => {
    const { write } = await office();
    const parent = { type: 'object', required: ['a'] };
    const insert = (schemaId: string, schema: object) =>
      write('insertSchema', { schemaId, schema: json(schema), metadata: json({}) });
    const child = { allOf: [{ $ref: schemaUrl(sandbox, computeSchemaId(parent)) }] };
    const childId = computeSchemaId({ allOf: [parent] });
    expect(await insert(childId, child)).toContain("Invalid 'params.0.schema'");
    expect(await insert(computeSchemaId(parent), parent)).toBe('ok');
    expect(await insert(childId, child)).toBe('ok');
    const file = `${sandbox.workspace.home}/sandbox/instance.json`;
    expect(await insert(childId, { $ref: file })).toContain("Invalid 'params.0.schema'");
  });
});

describe('Trusted Policies Registry', () => {
  const read = (path: string) => client.read('policiesRegistry', path);

  it('gives the Support Office every policy', async () => {
    const { items } = await read('/policies?page[size]=50');
    const { attributes } = await read(`/users/${walletOf(sandbox.supportOffice.organisation).address}`);
    expect(attributes).toEqual(items.map(({ policyName }: any) => policyName));
    expect(await read('/policies/TIR:setAttributeMetadata')).toMatchObject({ policyId: '1', status: true });
  });

  it('lets only an operator grant and take away', async () => {
    const other = await sandbox.register();
    const user = walletOf(other).address;
    const { write } = await client.as(sandbox.supportOffice.organisation, 'policiesRegistry', 'tpr_write');
    const grant = { user, attributes: ['Demo:act'] };
    expect(
      await (await client.as(other, 'policiesRegistry', 'tpr_write')).write('insertUserAttributes', grant),
    ).toContain('OPERATOR_ROLE');
    for (const outcome of ['ok', 'Policy: policy exists']) {
      expect(await write('insertPolicy', { policyName: 'Demo:act', description: 'Demo' })).toBe(outcome);
    }
    for (const outcome of ['ok', 'Attribute already defined'])
      expect(await write('insertUserAttributes', grant)).toBe(outcome);
    expect(await read(`/subjects/${user}/policies/Demo:act`)).toEqual({ policyName: 'Demo:act', subject: user });
    for (const outcome of ['ok', 'Policy: attr invalid'])
      expect(await write('deleteUserAttribute', { user, attribute: 'Demo:act' })).toBe(outcome);
    expect((await read(`/users/${user}`)).detail).toBe(`User ${user} not found:`);
  });
});
