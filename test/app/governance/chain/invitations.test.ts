import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { attributeUrl, referencesOf, schemaUrl } from '@ebsi/references';
import { fingerprintOf } from '@keys/fingerprint';
import { PrivateKey } from '@keys/private-key';
import { TrustdeskError, type ErrorCode } from '@shared/errors/index';
import { createAccreditation, createOnboarding } from '@trust/create/accreditation';
import { createCredential } from '@trust/create/credential';
import { SCHEMA_IDS } from '@trust/schemas/ids';
import { refusal } from '../../../support/refusal';
import { DIPLOMA, inDays, Organisation } from '../../../support/sandbox';
import { Workspace } from '../../../support/workspace';
import { appOn, day, openApp, type TestApp } from './fixture';

let ministry: TestApp;
let other: Awaited<ReturnType<typeof appOn>>;

beforeAll(async () => {
  ministry = await openApp();
  other = await appOn(new Workspace(), { network: ministry.sandbox.baseUrl });
});

/** An organisation on the other machine, invited by its card or by its bare DID. */
async function invited(name: string, by: 'card' | 'did', wanted = {}) {
  const identity = await other.ask('identities.create', { name });
  const { card } = await other.ask('identities.card', { name });
  const id = await ministry.invite('ministry', by === 'card' ? JSON.stringify(card) : identity.did, wanted);
  return { id, identity, card, text: await ministry.exported(id) };
}

describe('an invitation to a card', () => {
  it('is encrypted, goes from their turn to nobody’s, and has its keys checked against the card', async () => {
    const { id, text } = await invited('lycee', 'card');
    expect(text).not.toContain('"credentials"');
    expect(await ministry.invitation(id)).toMatchObject({
      name: 'lycee',
      stage: 'invited',
      turn: 'theirs',
      secret: false,
      encrypted: true,
    });
    await other.accept({ text });
    expect(await ministry.invitation(id)).toMatchObject({ stage: 'accepted', turn: 'nobody', keyCheck: 'confirmed' });
    expect((await other.ask('chain.accept', { source: { text } })).review).toBeUndefined();
  });

  it('is handed out again rather than made twice', async () => {
    const { id, card } = await invited('gymnasium', 'card');
    const again = await ministry.ask('chain.accredit', {
      as: 'ministry',
      invitee: JSON.stringify(card),
      role: 'ti',
      types: ['Diploma'],
    });
    expect(again).toEqual({ invitation: id, review: undefined });
  });

  it('is refused for a card whose DID is registered with other keys', async () => {
    const { card } = await invited('impostor', 'card');
    const invitee = JSON.stringify({ ...card, did: (await ministry.sandbox.register()).did });
    await expect(ministry.invite('ministry', invitee)).rejects.toMatchObject(
      refusal('FINGERPRINT_MISMATCH', 'other keys'),
    );
  });

  it('is refused by another identity, and on another network', async () => {
    const { text } = await invited('intended', 'card');
    await other.ask('identities.create', { name: 'bystander' });
    await expect(other.accept({ text }, 'bystander')).rejects.toMatchObject(
      refusal('INVITATION_MISDIRECTED', 'is for intended'),
    );
    const elsewhere = text.replace(/"baseUrl": "[^"]+"/, '"baseUrl": "https://ebsi.example"');
    await expect(other.accept({ text: elsewhere })).rejects.toMatchObject(
      refusal('INVITATION_MISDIRECTED', 'ebsi.example'),
    );
  });
});

describe('an invitation to a bare DID', () => {
  it('is marked as a secret, is not kept in the clear, and waits for the fingerprint', async () => {
    const { id, text, identity } = await invited('academy', 'did');
    const { notice, credentials } = JSON.parse(text);
    expect(notice).toMatch(/^SECRET/);
    const files = readdirSync(ministry.context.dataFolder).map((name) => path.join(ministry.context.dataFolder, name));
    for (const file of files.filter((name) => statSync(name).isFile())) {
      expect(readFileSync(file).includes(credentials[0].split('.')[2]), file).toBe(false);
    }
    const { fingerprint } = (await other.ask('chain.readInvitation', { source: { text } })) as { fingerprint: string };
    await expect(ministry.ask('chain.confirmKey', { id, fingerprint })).rejects.toMatchObject(
      refusal('DID_UNREGISTERED'),
    );

    await other.accept({ text });
    expect(await ministry.invitation(id)).toMatchObject({
      stage: 'accepted',
      turn: 'ours',
      keyCheck: 'unconfirmed',
      secret: true,
    });
    const signingKey = identity.keys.find(({ role }) => role === 'signing')!.fingerprint;
    await expect(ministry.ask('chain.confirmKey', { id, fingerprint: signingKey })).rejects.toMatchObject(
      refusal('FINGERPRINT_MISMATCH'),
    );
    const confirmed = await ministry.ask('chain.confirmKey', {
      id: id.slice(0, 8),
      fingerprint: fingerprint.toLowerCase(),
    });
    expect(confirmed).toMatchObject({ turn: 'nobody', keyCheck: 'confirmed' });
  });

  it('shows both sides that someone else registered the DID first', async () => {
    const { id, text, identity } = await invited('too late', 'did');
    const stranger = new Organisation('stranger').document;
    await ministry.sandbox.plant({ dids: [{ ...stranger, did: identity.did }] });

    await expect(other.accept({ text })).rejects.toMatchObject({
      code: 'INVITATION_UNUSABLE',
      remedy: expect.stringContaining('Someone else'),
    });
    expect(await ministry.invitation(id)).toMatchObject({ stage: 'registered', keyCheck: 'unconfirmed' });
    const { fingerprint } = identity.keys[0]!;
    await expect(ministry.ask('chain.confirmKey', { id, fingerprint })).rejects.toMatchObject(
      refusal('FINGERPRINT_MISMATCH'),
    );
  });
});

it('cannot be accepted once withdrawn, nor withdrawn once accepted', async () => {
  const withdrawn = await invited('withdrawn', 'card');
  await ministry.run(ministry.ask('chain.withdraw', { id: withdrawn.id }));
  expect(await ministry.invitation(withdrawn.id)).toMatchObject({ stage: 'withdrawn', turn: 'nobody' });
  await expect(other.accept({ text: withdrawn.text })).rejects.toMatchObject(
    refusal('INVITATION_UNUSABLE', 'withdrawn'),
  );
  await expect(ministry.exported(withdrawn.id)).rejects.toMatchObject(refusal('INVITATION_CLOSED'));

  const accepted = await invited('quick', 'card');
  await other.accept({ text: accepted.text });
  await expect(ministry.ask('chain.withdraw', { id: accepted.id })).rejects.toMatchObject(
    refusal('INVITATION_CLOSED', 'has accepted'),
  );
});

it('is not called withdrawn while the registry does not show its attribute', async () => {
  const { id, identity } = await invited('unseen', 'card');
  await ministry.sandbox.faults({
    requests: [
      { answer: 404, match: `/issuers/${identity.did}` },
      { answer: 404, match: `/issuers/${encodeURIComponent(identity.did)}` },
    ],
  });
  try {
    await expect(ministry.ask('chain.withdraw', { id })).rejects.toMatchObject(
      refusal('NETWORK_UNAVAILABLE', 'known to exist'),
    );
  } finally {
    await ministry.sandbox.faults();
  }
});

it("is not called accepted when the DID also has somebody else's key", async () => {
  const { text } = await invited('shadowed', 'did');
  await other.accept({ text });
  const publicJwk = JSON.stringify(PrivateKey.generate('ES256').publicJwk);
  await other.run(other.ask('dids.change', { as: 'shadowed', change: { kind: 'addKey', publicJwk } }));
  await expect(other.ask('chain.accept', { source: { text } })).rejects.toMatchObject(
    refusal('INVITATION_UNUSABLE', 'does not hold'),
  );
});

it("is not accepted once its DID has somebody else's key", async () => {
  const { text } = await invited('squatted', 'did');
  await other.accept({ text: JSON.parse(text).credentials[0] });
  const publicJwk = JSON.stringify(PrivateKey.generate('ES256').publicJwk);
  await other.run(other.ask('dids.change', { as: 'squatted', change: { kind: 'addKey', publicJwk } }));
  await expect(other.ask('chain.accept', { source: { text } })).rejects.toMatchObject(
    refusal('INVITATION_UNUSABLE', 'does not hold'),
  );
});

it("does not let the control key's fingerprint vouch for a signing key that is not on the card", async () => {
  const { id, text, identity } = await invited('grown', 'card');
  await other.accept({ text });
  const key = PrivateKey.generate('ES256').publicJwk;
  await other.run(
    other.ask('dids.change', { as: 'grown', change: { kind: 'addKey', publicJwk: JSON.stringify(key) } }),
  );
  const control = identity.keys.find(({ role }) => role === 'control')!.fingerprint;

  await expect(ministry.ask('chain.confirmKey', { id, fingerprint: control })).rejects.toMatchObject(
    refusal('FINGERPRINT_MISMATCH', '1 signing key'),
  );
  expect((await ministry.invitation(id)).keyCheck).toBe('mismatch');
  const fingerprint = `${control} ${fingerprintOf(key)}`;
  expect((await ministry.ask('chain.confirmKey', { id, fingerprint })).keyCheck).toBe('confirmed');
});

it('tells Core from the legacy APIs at the same address', async () => {
  const { text, card } = await invited('wrong generation', 'card');
  const onCore = (json: { network?: object }) => JSON.stringify({ ...json, network: { ...json.network, api: 'core' } });
  await expect(other.accept({ text: onCore(JSON.parse(text)) })).rejects.toMatchObject(
    refusal('INVITATION_MISDIRECTED', /\(Core\).*\(legacy APIs\)/),
  );
  await expect(ministry.invite('root', onCore(card))).rejects.toMatchObject(refusal('CARD_INVALID', 'Core'));
});

it('is signed again by the job that ends its key', async () => {
  await ministry.accredit('root', 'rotating', { role: 'tao' });
  await other.ask('identities.create', { name: 'patient' });
  const { card } = await other.ask('identities.card', { name: 'patient' });
  const id = await ministry.invite('rotating', JSON.stringify(card));
  await ministry.run(ministry.ask('dids.rotate', { as: 'rotating', key: 'signing', graceDays: 0 }));

  await other.accept({ text: await ministry.exported(id) });
  expect(await ministry.invitation(id)).toMatchObject({ stage: 'accepted', keyCheck: 'confirmed' });
});

it('lapses on both sides when the time to register has run out', async () => {
  const { id, text } = await invited('slow', 'card');
  const now = () => new Date(day(40));
  const late = await appOn(other.workspace, { network: ministry.sandbox.baseUrl, now });
  await expect(late.accept({ text })).rejects.toMatchObject(refusal('INVITATION_UNUSABLE', /expired/));
  expect((await (await appOn(ministry.workspace, { now })).invitation(id)).stage).toBe('lapsed');
});

it('goes on where a given-up acceptance stopped, between a key and its purpose', async () => {
  const { id, text } = await invited('unlucky', 'card');
  const { review } = await other.ask('chain.accept', { source: { text } });
  await ministry.sandbox.faults({ requests: [{ answer: 500, match: 'addVerificationRelationship' }] });
  await expect(other.run(review)).rejects.toMatchObject({ kind: 'unavailable' });
  await ministry.sandbox.faults();
  expect(await other.ask('jobs.abandon', { jobId: review!.id })).toMatchObject({ stepsDone: 2 });
  expect(await ministry.invitation(id)).toMatchObject({ stage: 'registered', turn: 'theirs' });

  expect(await other.accept({ text })).toMatchObject({ state: 'done', stepCount: 3 });
});

describe("another tool's bare credentials", () => {
  async function handedOut(name: string, { namesAttribute = true } = {}) {
    const { did } = await other.ask('identities.create', { name });
    const { tao } = await ministry.sandbox.chain();
    const attributeId = randomBytes(32).toString('hex');
    await ministry.sandbox.plant({
      revisions: [{ did, attributeId, issuerType: 'TI', tao: tao.did, rootTao: tao.rootTao, body: '' }],
    });
    const frame = {
      references: referencesOf(ministry.sandbox),
      subject: did,
      issuerAttributeId: tao.attributeId,
      issuedAt: inDays(-1),
      expiresAt: inDays(9),
    };
    const accreditation = namesAttribute
      ? await createAccreditation(tao.organisation, {
          ...frame,
          role: 'TI',
          reservedAttributeId: attributeId,
          grants: [DIPLOMA],
        })
      : await createCredential(tao.organisation, {
          ...frame,
          types: ['VerifiableAccreditation', 'VerifiableAccreditationToAttest'],
          subject: {
            id: did,
            accreditedFor: [{ schemaId: schemaUrl(ministry.sandbox, DIPLOMA.schemaId), types: ['Diploma'] }],
          },
          schemaUrl: schemaUrl(ministry.sandbox, SCHEMA_IDS.attestation),
          accreditationUrl: attributeUrl(ministry.sandbox, tao.did, tao.attributeId),
        });
    return { attributeId, accreditation, onboarding: await createOnboarding(tao.organisation, frame) };
  }

  it('are taken as two files', async () => {
    const { onboarding, accreditation, attributeId } = await handedOut('two files');
    await expect(other.accept({ text: accreditation })).rejects.toMatchObject(
      refusal('INVITATION_UNUSABLE', 'not registered'),
    );
    await other.accept({ files: [other.file(accreditation), other.file(`"${onboarding}"\r\n`)] });
    expect(await ministry.verdictOn(await other.credential('two files', attributeId))).toBe('valid');
  });

  it('are taken one after the other, inside JSON, and without an attribute id', async () => {
    const { onboarding, accreditation, attributeId } = await handedOut('in turn', { namesAttribute: false });
    await other.accept({ text: JSON.stringify({ format: 'jwt_vc', credential: onboarding }) });
    await other.accept({ text: accreditation });
    expect(await ministry.verdictOn(await other.credential('in turn', attributeId))).toBe('valid');
  });

  it('are verified before anything is signed', async () => {
    const { onboarding, accreditation } = await handedOut('forged');
    const text = `${onboarding}\n${accreditation.replace(/\.[\w-]+$/, `.${onboarding.split('.')[2]}`)}`;
    await expect(other.accept({ text })).rejects.toMatchObject(
      refusal('INVITATION_UNUSABLE', /accreditation .*not valid/),
    );
  });
});

describe('the file', () => {
  let texts: string[];
  const read = (content: string | Uint8Array) =>
    other.ask('chain.readInvitation', { source: { files: [other.file(content, 'invitation.json')] } });

  beforeAll(async () => {
    texts = [(await invited('by mail', 'card')).text, (await invited('by post', 'did')).text];
  });

  it.each<[string, (text: string) => string | Uint8Array]>([
    ['a BOM and CRLF', (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`],
    ['UTF-16', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['a code fence and a greeting', (text) => `Hello,\n\`\`\`json\n${text}\`\`\`\nRegards`],
    ['wrapped and quoted lines', (text) => text.replace(/.{70}/g, '$&\n').replace(/^/gm, '> ')],
  ])('reads the same with %s', async (_, change) => {
    for (const text of texts) expect(await read(change(text))).toEqual(await read(text));
  });

  it.each<[string, () => string, ErrorCode, string?]>([
    ['empty', () => ' \n', 'INVITATION_UNREADABLE', 'is empty'],
    ['cut off', () => texts[0]!.slice(0, 900), 'INVITATION_UNREADABLE', 'cut off'],
    ['newer', () => texts[0]!.replace('"version": 1', '"version": 2'), 'INVITATION_TOO_NEW', 'version 2'],
    ['a card', () => '{"format":"trustdesk-card"}', 'INVITATION_UNREADABLE', 'card'],
    ["a server's error", () => '{"title":"Bad Request","status":400}', 'INVITATION_UNREADABLE', 'status 400'],
    ['a letter', () => 'Dear colleague', 'INVITATION_UNREADABLE', 'neither'],
    ['huge', () => 'x'.repeat(1_000_001), 'LIMIT_EXCEEDED', 'bytes'],
  ])('says so when it is %s', async (_, content, code, words) => {
    await expect(read(content())).rejects.toMatchObject(refusal(code, words));
  });

  it('never proposes anything else when damaged, and never fails without a remedy', async () => {
    const calls = async (text: string) =>
      (await other.ask('chain.accept', { source: { text } })).review?.steps.at(-1)?.call?.arguments;
    const clean = await Promise.all(texts.map(calls));
    await fc.assert(
      fc.asyncProperty(
        fc.nat(1),
        fc.nat(),
        fc.nat(40),
        fc.string({ unit: 'binary', maxLength: 4 }),
        async (which, at, cut, junk) => {
          const text = texts[which]!;
          const start = at % text.length;
          const outcome = await calls(text.slice(0, start) + junk + text.slice(start + cut)).catch(
            (error: unknown) => error,
          );
          if (outcome instanceof Error)
            expect(outcome instanceof TrustdeskError && outcome.code !== 'INTERNAL', String(outcome)).toBe(true);
          else expect(outcome).toEqual(clean[which]);
        },
      ),
    );
  });
});
