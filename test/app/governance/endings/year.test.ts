import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, describe, expect, it } from 'vitest';
import { adoptIdentity } from '@app/signing/identities/create-identity';
import { fileExchange } from '@app/workspace/files/exchange';
import { CORE_VERSIONS, CURRENT_VERSIONS } from '@shared/network';
import type { Review } from '@shared/review';
import { refusal } from '../../../support/refusal';
import { rewritten } from '../../../support/registry';
import { inDays, Organisation } from '../../../support/sandbox';
import { Workspace } from '../../../support/workspace';
import { appOn, day } from '../chain/fixture';
import { ebsiAccepts, openOffice, type Office } from './office';

const [REVOKED, RETIRED, SUSPENDED, EXPIRED] = ['REVOKED', 'RETIRED', 'SUSPENDED', 'EXPIRED'].map(
  (word) => `ACCREDITATION_${word}`,
);
const VALID = ['valid', 'valid'];

const RENEWING = Array.from({ length: 30 }, (_, index) => `school${index + 1}`);
const OTHERS = ['north', 'annex', 'closing', 'doubted', 'mill', 'robbed', 'moving', 'lapsing', 'east', 'west'];

const sheet = (north = 'North College') =>
  [
    'Accredited institutions;;;;;;;',
    'Legal name;Register number;DID;Role;Type;End date;Decision;E-mail',
    ...[...OTHERS, ...RENEWING].map((id, row) => {
      const name = id === 'north' ? north : `Institute ${id}`;
      const end = day(RENEWING.includes(id) ? 40 : id === 'lapsing' ? 100 : 500);
      return `${name};024${6300 + row}-1;${id};ti;Diploma;${end};OKM/${row}/27;office@${id}.example`;
    }),
  ].join('\r\n');

describe.each([
  ['the legacy APIs', CURRENT_VERSIONS, false],
  ['Core', CORE_VERSIONS, true],
])("a ministry's year on %s", { timeout: 300_000 }, (_, versions, isCore) => {
  let office: Office;
  const as = 'education';
  const earlier: Record<string, string> = {};
  const grounds = { reason: 'As the board decided', decision: 'OKM/99/27' };

  const acceptAll = (invitations: string[]) =>
    Promise.all(invitations.map((invitation) => office.accept({ invitation })));
  async function apply(text: string) {
    const { review, invitations, plan } = await office.ask('chain.apply', { as, file: office.file(text) });
    expect(plan.problems).toEqual([]);
    await office.run(review);
    await acceptAll(invitations);
    return plan;
  }

  /** The stranger's two verdicts. EBSI's library must agree with the stricter. It does not know Core's schema addresses, so there it need only refuse. */
  async function expectVerdicts(token: string, expected: string[]) {
    expect(await office.verdicts(token)).toEqual(expected);
    // Given a credential alone, it reads the type and the dates of the accreditation behind it, and never its status.
    const mayAccept = { upwards: expected[0] === 'valid', alone: ['valid', SUSPENDED].includes(expected[0]) };
    for (const [how, isAllowed] of Object.entries(mayAccept)) {
      if (isCore && isAllowed) continue;
      expect(await ebsiAccepts(office, token, { upwards: how === 'upwards' }), how).toBe(isAllowed);
    }
  }
  async function end(proposed: Promise<Review>) {
    const { changes, reason } = await proposed;
    expect(changes.map(({ subject }) => subject)).toContain('Other verifiers');
    expect(reason).toBe('As the board decided (decision OKM/99/27)');
    await office.run(proposed);
    return proposed;
  }
  async function issue(issuer: string) {
    const { review, batch } = await office.ask('credentials.issue', { as: issuer, to: 'student', types: ['Diploma'] });
    await office.run(review);
    const [row] = (await office.ask('credentials.list', { batch })).items;
    return (await office.ask('credentials.get', { id: row!.id })).token;
  }

  beforeAll(async () => {
    office = await openOffice(versions);
    await office.accredit('root', as, { role: 'tao', legalName: 'Ministry of Education', expires: day(600) });
    // Registering a DID is tested elsewhere, and takes five transactions for each.
    const institutions = [...OTHERS, ...RENEWING].map((name) => [name, new Organisation(name)] as const);
    await office.sandbox.plant({ dids: institutions.map(([, { document }]) => document) });
    for (const [name, { did, secp256k1, p256 }] of institutions) {
      const keys = [secp256k1, p256].map(({ privateJwk }) => ({ privateJwk }));
      await adoptIdentity(office.context, { name, did, origin: 'demo', keys });
    }
  }, 300_000);

  it('accredits forty institutions from its spreadsheet', async () => {
    expect((await apply(sheet())).actions).toHaveLength(40);
    for (const name of [...OTHERS, 'school1']) earlier[name] = await office.diploma(name);
    await expectVerdicts(earlier.north!, VALID);
  });

  it('renames one', async () => {
    expect((await apply(sheet('North University'))).actions).toMatchObject([{ action: 'rename' }]);
    await expectVerdicts(earlier.north!, VALID);
    expect((await office.reports(earlier.north!)).usual.issuerName).toMatchObject({
      name: 'North University',
      vouchedBy: { name: 'Ministry of Education' },
    });
  });

  it('merges one into another', async () => {
    await end(office.ask('endings.retire', { as, did: 'Institute annex', successor: 'North University', ...grounds }));
    await expectVerdicts(earlier.annex!, [RETIRED, 'valid']);
    await expectVerdicts(await office.diploma('annex'), [RETIRED, RETIRED]);
    const { usual, lenient } = await office.reports(earlier.annex!);
    expect(usual.summary).toMatch(
      /closed on \d{4}-\d\d-\d\d; accredited when issued\. .* issuer's own word.*Institute annex/,
    );
    expect(usual.chain[0]!.ending).toMatchObject({
      kind: 'retired',
      successor: office.didOf('north'),
      decision: 'OKM/99/27',
    });
    expect(lenient.warnings.map(({ code }) => code)).toEqual(expect.arrayContaining(['DATE_UNPROVEN', 'ENDED_SINCE']));
  });

  it('closes one, which timestamps its register first', async () => {
    const diploma = await issue('closing');
    await office.run((await office.ask('timestamps.stampRegister', { as: 'closing' }))!);
    expect(await office.ask('timestamps.stampRegister', { as: 'closing' })).toBeNull();
    await sleep(1000);
    await end(office.ask('endings.retire', { as, did: 'closing', ...grounds }));
    await expectVerdicts(diploma, [RETIRED, 'valid']);
    const { lenient } = await office.reports(diploma);
    expect(lenient.summary).toContain('A timestamp on the ledger proves');
    expect(lenient.warnings.map(({ code }) => code)).not.toContain('DATE_UNPROVEN');
  });

  it('suspends one for an inquiry, and clears it', async () => {
    const [before] = await office.held('doubted');
    const review = await end(office.ask('endings.suspend', { as, did: 'doubted', ...grounds }));
    const meanwhile = await office.diploma('doubted');
    await expectVerdicts(earlier.doubted!, [SUSPENDED, 'valid']);
    await expectVerdicts(meanwhile, [SUSPENDED, SUSPENDED]);
    await expectVerdicts(earlier.east!, VALID);
    expect(review.changes.at(-1)!.after).toMatch(/^EBSI's libraries go on accepting both/);
    const row = office.file('did,role,type\ndoubted,ti,Diploma');
    expect(await office.ask('chain.plan', { as, file: row })).toMatchObject({ actions: [], problems: [] });

    await end(office.ask('endings.resume', { as, did: 'doubted', ...grounds }));
    for (const diploma of [earlier.doubted!, meanwhile]) await expectVerdicts(diploma, VALID);
    expect(await office.held('doubted')).toEqual([before]);
  });

  it('revokes a fraud', async () => {
    await end(office.ask('chain.revoke', { as, did: 'mill', ...grounds }));
    await expectVerdicts(earlier.mill!, [REVOKED, REVOKED]);
  });

  it('revokes one whose key was stolen, and what is proved to be earlier stands', async () => {
    const proved = await issue('robbed');
    await office.run((await office.ask('timestamps.stampRegister', { as: 'robbed' }))!);
    const forged = await issue('robbed');
    await sleep(2000);
    const compromisedSince = new Date().toISOString();
    await office.run((await office.ask('timestamps.stampRegister', { as: 'robbed' }))!);
    await end(office.ask('chain.revoke', { as, did: 'robbed', compromisedSince, ...grounds }));
    await expectVerdicts(proved, [REVOKED, 'valid']);
    for (const diploma of [forged, earlier.robbed!]) await expectVerdicts(diploma, [REVOKED, REVOKED]);
    earlier.proved = proved;
  });

  it('hands one over to another accreditor, with no gap', async () => {
    const transfer = { dids: ['moving'], from: as, ...grounds };
    const { review, invitations } = await office.ask('endings.transfer', { ...transfer, as: 'ministry' });
    await office.run(review);
    await expect(office.ask('endings.finishTransfer', { ...transfer, as })).rejects.toMatchObject(
      refusal('ACCREDITATION_UNCHANGEABLE', 'not accepted'),
    );
    await acceptAll(invitations);
    await expectVerdicts(earlier.moving!, VALID);
    const later = await issue('moving');
    await end(office.ask('endings.finishTransfer', { ...transfer, as }));
    await expectVerdicts(later, VALID);
    await expectVerdicts(earlier.moving!, [RETIRED, 'valid']);
    expect((await office.reports(later)).usual.issuerName?.name).toBe('Institute moving');
  });

  it('is renewed itself, and renews thirty', async () => {
    await acceptAll([await office.send(office.ask('chain.renew', { as: 'root', did: as, expires: day(1200) }))]);
    const { review, invitations } = await office.ask('campaign.start', {
      as,
      kind: 'renew',
      before: day(60),
      expires: day(900),
    });
    expect(invitations).toHaveLength(30);
    await office.run(review);
    await acceptAll(invitations);
    await expectVerdicts(earlier.school1!, VALID);
  });

  it('leaves a stranger the same verdicts at the end of the year, also from a snapshot', async () => {
    const reader = await appOn(new Workspace(), { network: office.sandbox.baseUrl, now: () => inDays(365) });
    const table = {
      north: VALID,
      school1: VALID,
      doubted: VALID,
      annex: [RETIRED, 'valid'],
      lapsing: [EXPIRED, 'valid'],
      mill: [REVOKED, REVOKED],
    };
    const { stranger } = office;
    await stranger.ask('registry.sync', {});
    await stranger.ask('copies.sync', {});
    const exported = await stranger.ask('audit.exportSnapshot', {});
    const file = fileExchange(reader.context).admit(fileExchange(stranger.context).pathOf(exported.file));
    const { id: snapshot } = await reader.ask('audit.openSnapshot', { file });
    for (const source of [{}, { snapshot }]) {
      for (const [name, verdicts] of Object.entries(table))
        expect(await office.verdicts(earlier[name]!, source, reader), name).toEqual(verdicts);
    }
    expect(await office.verdicts(earlier.proved!, { snapshot }, reader)).toEqual([REVOKED, 'valid']);
    const forged = rewritten(fileExchange(stranger.context).pathOf(exported.file), (records) => {
      const [first, second] = records.filter(({ kind }) => kind === 'timestamp');
      first.value.at = inDays(-9).toISOString();
      second.item = `0x${'0'.repeat(64)}`;
    });
    const { id } = await stranger.ask('audit.openSnapshot', { file: stranger.file(forged.pack()) });
    expect((await stranger.ask('audit.checkAgainstLedger', { id })).differences).toMatchObject([
      { difference: 'added', kind: 'timestamp' },
      { difference: 'redated', kind: 'timestamp' },
    ]);
    expect((await office.reports(earlier.lapsing!, {}, reader)).usual.summary).toContain('; accredited when issued.');
    const late = await (
      await appOn(office.workspace, { now: () => inDays(200) })
    ).credential('lapsing', await office.latestOf('lapsing'));
    expect(await office.verdicts(late, {}, reader)).toEqual([EXPIRED, 'NOT_ACCREDITED_WHEN_ISSUED']);
  });
});
