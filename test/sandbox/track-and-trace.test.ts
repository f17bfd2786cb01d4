import { randomBytes, randomUUID } from 'node:crypto';
import { id } from 'ethers';
import { beforeAll, describe, expect, it } from 'vitest';
import { referencesOf } from '@ebsi/references';
import { createOnboarding } from '@trust/create/accreditation';
import { didKeyOf, didKeyUrl } from '@trust/did/key';
import { pointOf } from '@trust/keys/jwk';
import { inDays, Organisation, startSandbox, type Accreditor, type TestSandbox } from '../support/sandbox';
import { clientOf, hex, walletOf, type Client } from './client';

const [DELEGATE, WRITE] = [0, 1];
const error = (name: string) => id(`${name}()`).slice(0, 10);

let sandbox: TestSandbox;
let client: Client;

beforeAll(async () => {
  sandbox = await startSandbox();
  client = clientOf(sandbox);
});

function partyOf(organisation: Organisation, method: 'ebsi' | 'key' = 'ebsi') {
  const { publicJwk } = organisation.secp256k1;
  const did = method === 'ebsi' ? organisation.did : didKeyOf(publicJwk);
  const signer = method === 'ebsi' ? organisation : { ...organisation.es256k, did, kid: didKeyUrl(did) };
  const account = hex(method === 'ebsi' ? did : pointOf(publicJwk).subarray(1));
  return { did, signer, account, type: method === 'ebsi' ? 0 : 1, wallet: walletOf(organisation) };
}
type Party = ReturnType<typeof partyOf>;

describe.each(['v1', 'v2'] as const)('Track and Trace %s', (version) => {
  let creator: Party;

  /** Healing the sandbox also brings its indexer up to date. */
  const read = (path: string) => sandbox.faults().then(() => client.read('trackAndTrace', path));
  const legalEntity = async () => partyOf(await sandbox.register());
  const person = () => partyOf(new Organisation(randomUUID()), 'key');

  async function write({ signer, wallet }: Party, method: string, params: object) {
    await sandbox.faults();
    const reply = await client.askToken(signer, method === 'createDocument' ? 'tnt_create' : 'tnt_write');
    return reply.error_description ?? client.writer('trackAndTrace', wallet, reply.access_token).write(method, params);
  }

  async function authorise({ organisation, attributeId }: Accreditor, authorisedDid: string, whiteList = true) {
    const { did } = organisation;
    const draft = {
      references: referencesOf(sandbox),
      subject: did,
      issuerAttributeId: attributeId,
      issuedAt: new Date(),
      expiresAt: inDays(1),
    };
    const reply = await client.askToken(organisation.es256k, 'tnt_authorise', {
      credentials: [await createOnboarding(organisation, draft)],
    });
    if (reply.error) return reply.error_description;
    return client
      .writer('trackAndTrace', walletOf(organisation), reply.access_token)
      .write('authoriseDid', { senderDid: did, authorisedDid, whiteList });
  }

  const creation = (by: Party) => ({
    documentHash: hex(randomBytes(32)),
    documentMetadata: 'Case 1',
    didEbsiCreator: by.did,
  });

  async function newDocument() {
    const params = creation(creator);
    expect(await write(creator, 'createDocument', params)).toBe('ok');
    const { documentHash } = params;
    return {
      documentHash,
      path: `/documents/${documentHash}`,
      grant: (by: Party, to: Party, permission: number) =>
        write(by, 'grantAccess', {
          documentHash,
          grantedByAccount: by.account,
          subjectAccount: to.account,
          grantedByAccType: by.type,
          subjectAccType: to.type,
          permission,
        }),
      revoke: (by: Party, from: Party, permission: number) =>
        write(by, 'revokeAccess', {
          documentHash,
          revokedByAccount: by.account,
          subjectAccount: from.account,
          permission,
        }),
      event: (
        by: Party,
        externalHash: string = randomUUID(),
        { metadata = '{}', ...time }: Record<string, unknown> = {},
      ) =>
        write(by, 'writeEvent', {
          eventParams: { documentHash, externalHash, sender: by.account, origin: 'desk', metadata },
          ...time,
        }),
    };
  }

  beforeAll(async () => {
    Object.assign(sandbox.versions, (await sandbox.port.configure({ versions: { trackAndTrace: version } })).versions);
    creator = await legalEntity();
    expect(await authorise(sandbox.supportOffice, creator.did)).toBe('ok');
  });

  it('lets the Support Office decide who may create documents', async () => {
    const party = await legalEntity();
    const listed = async () => {
      await sandbox.faults();
      return (await fetch(`${sandbox.url('trackAndTrace')}/accesses?creator=${party.did}`, { method: 'HEAD' })).status;
    };
    expect(await write(party, 'createDocument', creation(party))).toContain('is not allowlisted');
    expect(await authorise((await sandbox.chain()).root, party.did)).toContain('not in Trusted Policies Registry');
    expect([await authorise(sandbox.supportOffice, party.did), await listed()]).toEqual(['ok', 204]);
    const early = client.writer('trackAndTrace', party.wallet, await client.token(party.signer, 'tnt_create'));
    expect([await authorise(sandbox.supportOffice, party.did, false), await listed()]).toEqual(['ok', 404]);
    expect(await early.write('createDocument', creation(party))).toBe(error('DidNotInvited'));
  });

  it('creates a document once, and lets its creator alone remove it', async () => {
    const { documentHash, path, grant } = await newDocument();
    const other = await legalEntity();
    const create = (change: object, by = creator) => write(by, 'createDocument', { ...creation(creator), ...change });
    expect(await read(path)).toMatchObject({
      metadata: 'Case 1',
      creator: creator.did,
      timestamp: { source: 'block' },
    });
    expect((await read(path)).events).toEqual(version === 'v2' ? [] : undefined);
    expect(await create({ documentHash })).toBe('0x7832da82');
    expect(await create({ documentMetadata: 'é'.repeat(2001) })).toBe(error('InvalidMetadata'));
    expect(await create({ didEbsiCreator: other.did })).toContain("sub doesn't match");
    expect(await create({}, { ...creator, wallet: other.wallet })).toBe('0x80473807');
    expect(await create({ timestamp: 0, timestampProof: documentHash })).toContain('greater than 0');

    expect(await grant(creator, other, WRITE)).toBe('ok');
    expect(await write(other, 'removeDocument', { documentHash })).toBe(error('NotDidController'));
    expect(await write(creator, 'removeDocument', { documentHash })).toBe('ok');
    expect((await read(path)).title).toBe('Document Not Found');
  });

  it('keeps events from the creator and from writers, did:key among them', async () => {
    const { documentHash, path, grant, event } = await newDocument();
    const writer = person();
    expect(await event(writer)).toContain("doesn't have write or delegate permission");
    expect(await grant(creator, writer, WRITE)).toBe('ok');
    expect(await event(writer, 'event-1', { timestamp: '0x65c3881c', timestampProof: documentHash })).toBe('ok');
    expect(await event(creator, 'event-1')).toBe(error('ExternalHashExist'));
    expect(await event(creator, 'event-2', { metadata: 'x'.repeat(4001) })).toBe(error('InvalidMetadata'));
    expect(await event(creator, 'event-2', { timestamp: 5 })).toBe('ok');
    const hash = '0xed6ad15d079dc4105ec10743fd8b5b7bcba458be8b13491560ee91067c635a1c';
    expect(await read(`${path}/events/${hash}`)).toEqual({
      externalHash: 'event-1',
      hash,
      sender: writer.did,
      origin: 'desk',
      metadata: '{}',
      timestamp: { datetime: '0x65c3881c', source: 'external', proof: documentHash },
    });
    const inBlocks = await read(`${path}/events?source=block`);
    expect(inBlocks).toMatchObject(version === 'v2' ? { items: [{ eventId: id('event-2') }] } : { status: 400 });
    expect(await (await newDocument()).event(writer)).toBe("did doesn't exist");
  });

  it('lets a delegate grant, and takes its grants away with it', async () => {
    const { documentHash, path, grant, revoke, event } = await newDocument();
    const [delegate, writer] = [await legalEntity(), person()];
    expect(await grant(creator, { ...delegate, type: 1 }, DELEGATE)).toBe(
      "subjectAccount and subjectAccType don't match",
    );
    expect(await grant(creator, delegate, 2)).toContain('0 (delegate) or 1 (write)');
    expect(await grant(creator, delegate, DELEGATE)).toBe('ok');
    expect(await grant(creator, delegate, DELEGATE)).toBe(error('PermissionExists'));
    expect(await event(delegate)).toBe(error('OnlyCreatorOrWriter'));
    expect(await grant(delegate, writer, DELEGATE)).toBe(error('OnlyCreator'));
    expect(await grant(delegate, writer, WRITE)).toBe('ok');
    expect(await grant(writer, person(), WRITE)).toBe(error('OnlyCreatorOrDelegated'));
    expect(await revoke(creator, writer, WRITE)).toBe(error('OnlyAccessGranter'));
    expect((await read(`/accesses?subject=${writer.did}`)).items).toEqual([
      { documentId: documentHash, subject: writer.did, grantedBy: delegate.did, permission: 'write' },
    ]);
    for (const child of [delegate, ...Array.from({ length: 8 }, person)])
      expect(await grant(delegate, child, WRITE)).toBe('ok');
    expect(await grant(delegate, person(), WRITE)).toBe(error('TooManyDelegatedChildren'));

    expect(await revoke(creator, delegate, DELEGATE)).toBe('ok');
    expect((await read(`${path}/accesses`)).items).toMatchObject([{ subject: creator.did, permission: 'creator' }]);
    expect((await read(`/accesses?subject=${writer.did}`)).items).toEqual([]);
  });
});
