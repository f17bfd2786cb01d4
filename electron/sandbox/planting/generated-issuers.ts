import { setImmediate as yieldToRequests } from 'node:timers/promises';
import { referencesOf } from '@ebsi/references';
import { getOrMake } from '@shared/maps';
import type { Grant } from '@shared/report';
import { DAY_MS } from '@shared/time';
import type { References } from '@trust/references';
import { SCHEMA_IDS } from '@trust/schemas/ids';
import { STATUS_LIST_LENGTH } from '@trust/status/bitstring';
import { EUROPE, JURISDICTION_PREFIX } from '@trust/vocabulary';
import { digestOf } from '../derived-key';
import type { Sandbox } from '../sandbox';
import {
  accreditationOf,
  asAccreditor,
  generatedOrganisation,
  hostedStatusList,
  supportOfficeOf,
  type AccreditationInput,
  type Accreditor,
} from './organisation';
import { plant, type Planting } from './plant';

const BATCH = 250;
const ISSUERS_PER_ROOT = 2000;
const ISSUERS_PER_TAO = 40;
/** A national TAO is followed by regional ones that it accredits, so many in all. */
const TAOS_PER_COUNTRY = 4;

const COUNTRIES =
  'AUT BEL BGR HRV CYP CZE DNK EST FIN FRA DEU GRC HUN IRL ITA LVA LTU LUX MLT NLD POL PRT ROU SVK SVN ESP SWE'.split(
    ' ',
  );
const TYPES = ['Diploma', 'StudentId', 'MicroCredential', 'ProfessionalLicence', 'SocialSecurityCertificate'];

/** In days from the first generation. Each level lies within the one above, and none ends soon. */
const PERIODS = { RootTAO: [-900, 2500], national: [-800, 2000], regional: [-700, 1500] } as const;

interface IssuerSource {
  sandbox: Sandbox;
  references: References;
  seed: string;
  epoch: number;
  accreditors: Map<number, Accreditor>;
}

const rootOf = (index: number): number => index - (index % ISSUERS_PER_ROOT);
/** Counts the TAOs below one root from 0. A TAO has its own number. */
const taoNumberOf = (index: number): number => Math.floor(((index % ISSUERS_PER_ROOT) - 1) / ISSUERS_PER_TAO);
const taoAt = (index: number, number: number): number => rootOf(index) + number * ISSUERS_PER_TAO + 1;

/** An issuer's place follows from its number alone, so a registry grows without changing what it holds. */
function placeOf(index: number): { level: keyof typeof PERIODS | 'TI'; parent?: number; country?: string } {
  if (index === rootOf(index)) return { level: 'RootTAO' };
  const number = taoNumberOf(index);
  const national = taoAt(index, number - (number % TAOS_PER_COUNTRY));
  const country = COUNTRIES[Math.floor(national / ISSUERS_PER_TAO / TAOS_PER_COUNTRY) % COUNTRIES.length];
  if (index === national) return { level: 'national', parent: rootOf(index), country };
  if (index === taoAt(index, number)) return { level: 'regional', parent: national, country };
  return { level: 'TI', parent: taoAt(index, number), country };
}

function accreditorAt({ seed, references, accreditors }: IssuerSource, index = -1): Accreditor {
  return getOrMake(accreditors, index, () => {
    const rootTao = generatedOrganisation(seed, rootOf(index)).did;
    return asAccreditor(generatedOrganisation(seed, index), references, rootTao);
  });
}

function grantOf({ standardSchemas }: References, type: string, country: string | undefined): Grant {
  return {
    schemaId: type === 'Diploma' ? SCHEMA_IDS.diploma : standardSchemas.attestation,
    types: [type],
    jurisdictions: [country ? JURISDICTION_PREFIX + country : EUROPE],
  };
}

async function issuerAt(source: IssuerSource, index: number): Promise<Planting> {
  const { level, parent, country } = placeOf(index);
  const organisation = generatedOrganisation(source.seed, index);
  const dice = digestOf(`dice:${index}`);
  const roll = (die: number, sides: number): number => dice.readUInt32BE(die * 4) % sides;
  const day = (days: number): Date => new Date(source.epoch + days * DAY_MS);
  const accredited = (
    role: AccreditationInput['role'],
    number: number,
    types: string[],
    [from, to]: readonly [number, number],
  ) =>
    accreditationOf(organisation.did, accreditorAt(source, parent), {
      references: source.references,
      role,
      reservedAttributeId: organisation.attributeId(number),
      grants: types.map((type) => grantOf(source.references, type, country)),
      issuedAt: day(from),
      expiresAt: day(to),
    });
  const dids = [organisation.document];
  if (level !== 'TI') {
    return { dids, revisions: [await accredited(level === 'RootTAO' ? level : 'TAO', 0, TYPES, PERIODS[level])] };
  }

  const typesAt = (offset: number) =>
    TYPES.filter((_, place) => place === (roll(0, TYPES.length) + offset) % TYPES.length);
  const period = [-1 - roll(1, 300), 200 + roll(2, 1000)] as const;
  const [renewed, revoked, twoTypes] = [roll(3, 20) === 0, roll(4, 50) === 0, roll(5, 10) === 0];
  const current = await accredited('TI', 0, typesAt(0), period);
  const revisions = [current];
  if (renewed) revisions.unshift(await accredited('TI', 0, typesAt(0), [period[0] - 360, period[0] + 5]));
  if (revoked) revisions.push({ ...current, issuerType: 'Revoked', body: '' });
  if (twoTypes) revisions.push(await accredited('TI', 1, typesAt(1), period));
  if (roll(6, 3) > 0) return { dids, revisions };
  const list = { issuedAt: day(period[0]), revoked: [roll(7, STATUS_LIST_LENGTH)] };
  const { proxies, statusLists } = await hostedStatusList(source.sandbox, organisation, list);
  return { dids, revisions, proxies, statusLists };
}

/** Grows the registry to `total` generated issuers. Each batch is kept, so a stopped run loses nothing. */
export async function generateIssuers(
  sandbox: Sandbox,
  total: number,
  { signal, onProgress }: { signal: AbortSignal; onProgress(done: number, total: number): void },
): Promise<void> {
  const { notes, seed } = sandbox;
  if (!notes.has('epoch')) notes.set('epoch', String(Date.now()));
  const accreditors = new Map([[-1, supportOfficeOf(sandbox)]]);
  const source = { sandbox, references: referencesOf(sandbox), seed, epoch: Number(notes.get('epoch')), accreditors };
  const generated = (): number => Number(notes.get('generated') ?? 0);
  for (let done = generated(); done < total && !signal.aborted; done = generated()) {
    const count = Math.min(BATCH, total - done);
    const batch = await Promise.all(Array.from({ length: count }, (_, offset) => issuerAt(source, done + offset)));
    // Another command may be growing it too.
    if (generated() !== done) continue;
    sandbox.storage.atomically(() => {
      plant(sandbox, ...batch);
      notes.set('generated', String(done + count));
    });
    onProgress(done + count, total);
    await yieldToRequests();
  }
}
