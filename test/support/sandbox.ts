import { randomUUID } from 'node:crypto';
import type { SandboxOptions } from '@app/workspace/sandbox-port';
import { referencesOf } from '@ebsi/references';
import type { FaultPlan } from '@sandbox/chain/faults';
import {
  accreditationOf,
  generatedOrganisation,
  hostedStatusList,
  Organisation,
  supportOfficeOf,
  type AccreditationInput,
  type Accreditor,
} from '@sandbox/planting/organisation';
import type { PlantedRevision, Planting } from '@sandbox/planting/plant';
import { serviceUrl, type Service } from '@shared/network';
import { DAY_MS } from '@shared/time';
import { SCHEMA_IDS } from '@trust/schemas/ids';
import { createSandboxPort, openSandboxHandle } from '@wiring/sandbox-port';
import { Workspace } from './workspace';

export { Organisation, type Accreditor };

/** An organisation with the attribute that was planted for it. */
export interface Accredited extends Accreditor {
  did: string;
  revision: PlantedRevision;
  /** What the accreditor signed, whatever was filed. */
  signedBody: string;
}

export interface Accreditation extends Partial<AccreditationInput> {
  /** A new, registered organisation unless given. */
  organisation?: Organisation;
  /** Changes what is filed, to plant a fault: another `body`, `issuerType`, `tao` or `rootTao`. */
  filed?: Partial<PlantedRevision> | ((revision: PlantedRevision) => Partial<PlantedRevision>);
}

export const inDays = (days: number) => new Date(Date.now() + days * DAY_MS);
export const DIPLOMA = { schemaId: SCHEMA_IDS.diploma, types: ['Diploma'], jurisdictions: [] };

// Each role lies within the one above it, and two of one role end together.
const STARTED = Date.now();
const PERIODS = { RootTAO: [-400, 1500], TAO: [-300, 1000], TI: [-200, 500] } as const;

/** Starts a workspace's sandbox, or joins it, with controls that only tests have. It adds no demo chain. */
export async function startSandbox(workspace = new Workspace(), options: SandboxOptions = {}) {
  const port = createSandboxPort(workspace.home, workspace.env);
  const { baseUrl, versions } = await port.configure(options);
  const handle = openSandboxHandle(workspace.home, workspace.env);
  workspace.cleanups.push(() => port.stop());
  const seed = await handle.call<string>('seed');
  const network = { baseUrl, versions };

  /** Writes anything into the registries, past every rule. */
  const plant = (...plantings: Planting[]) => handle.call('plant', plantings);

  /** A new organisation whose DID is registered. It is a `JwsSigner` (ES256), and so is its `es256k`. */
  async function register(organisation = new Organisation(randomUUID())) {
    await plant({ dids: [organisation.document] });
    return organisation;
  }

  /** Plants a really signed accreditation: for Diploma and as a TI, unless told otherwise. */
  async function accredit(
    parent: Accreditor,
    { organisation, filed, ...terms }: Accreditation = {},
  ): Promise<Accredited> {
    const subject = organisation ?? (await register());
    const { role = 'TI' } = terms;
    const signed = await accreditationOf(subject.did, parent, {
      references: referencesOf(network),
      role,
      reservedAttributeId: subject.attributeId(Math.random()),
      grants: [DIPLOMA],
      issuedAt: new Date(STARTED + PERIODS[role][0] * DAY_MS),
      expiresAt: new Date(STARTED + PERIODS[role][1] * DAY_MS),
      ...terms,
    });
    const revision = { ...signed, ...(typeof filed === 'function' ? filed(signed) : filed) };
    await plant({ revisions: [revision] });
    return {
      organisation: subject,
      did: subject.did,
      attributeId: revision.attributeId,
      rootTao: signed.rootTao,
      revision,
      signedBody: signed.body,
    };
  }

  const supportOffice = supportOfficeOf({ ...network, seed });
  return {
    ...network,
    workspace,
    port,
    supportOffice,
    plant,
    register,
    accredit,
    url: (service: Service) => serviceUrl(network, service),
    /** One of those that `issuers` made, from 0: a RootTAO, then a TAO, then its TIs. */
    generated: (index: number) => generatedOrganisation(seed, index),
    revoke: ({ revision }: Accredited) => plant({ revisions: [{ ...revision, issuerType: 'Revoked', body: '' }] }),

    async chain() {
      const root = await accredit(supportOffice, { role: 'RootTAO' });
      const tao = await accredit(root, { role: 'TAO' });
      return { root, tao, issuer: await accredit(tao) };
    },

    /** Gives an issuer a proxy and a revocation list, or replaces that list. The result suits `statusEntry`. */
    async statusList(organisation: Organisation, revoked: number[] = []) {
      const { url, ...planting } = await hostedStatusList(network, organisation, { issuedAt: inDays(-1), revoked });
      await plant(planting);
      return { url, purpose: 'revocation' as const };
    },

    /** Replaces the faults in force. Without a plan, it heals the sandbox and mines what was held. */
    faults: (plan: FaultPlan = {}) => port.injectFaults(plan),
    /**
     * Starts another node on the same ledger, at a port and with faults of its own. It lags with `readLagMs` (its block
     * number too, and also behind what is planted), and lies with `hideRevocations` or `hideLag`.
     */
    async addNode(plan: FaultPlan = {}) {
      const url = await handle.call<string>('add-node', plan);
      return { baseUrl: url, versions, faults: (plan: FaultPlan = {}) => handle.call('node-faults', { url, plan }) };
    },
    /** Every access token given so far gets a 401 from now on. */
    expireTokens: () => handle.call('expire-tokens'),
    /** Loses the transactions that wait to be mined. */
    emptyPool: () => handle.call('empty-pool'),

    /** How often each request was made during the work, by `GET /path?query` or `POST /path <JSON-RPC method>`. */
    async countRequests(work: () => Promise<unknown>) {
      await handle.call('start-counting');
      await work();
      return handle.call<Record<string, number>>('counts');
    },
    /** How many of the requests that `countRequests` last counted were over `requestsPerSecond`. */
    refusedRequests: () => handle.call<number>('refused'),
  };
}

export type TestSandbox = Awaited<ReturnType<typeof startSandbox>>;
