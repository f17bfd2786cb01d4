import { yielding } from '@app/workspace/yielding';
import type { Mirror } from '@store/mirror/mirror';
import { recordKey, type RecordKey, type RecordKind } from '@store/mirror/records';
import type { SyncExtent } from '@store/mirror/sync-log';
import type { TrustNetwork } from '@trust/evidence';
import { normaliseSchemaId } from '@trust/schemas/ids';
import type { BatchWriter } from './batch-writer';
import type { Listing, Listings } from './listing';
import { Reading, type Source } from './reading';
import type { SyncStep, StepRunner } from './step-runner';
import {
  citedSteps,
  documentStep,
  issuerStep,
  pastKeySteps,
  policySteps,
  schemaStep,
  statusListSteps,
  type ChangedDids,
} from './steps';

/** A registry that never stops growing must not keep a sync from ending. */
const MAX_ROUNDS = 4;

export interface Parts {
  mirror: Mirror;
  source: Source;
  listings: Listings;
  runner: StepRunner;
  writer: BatchWriter;
  network: TrustNetwork;
  /** When this sync began. */
  startedAt: number;
}

/** Reads the registries in the order in which one thing leads to the next. */
export async function readNetwork(parts: Parts): Promise<void> {
  const { mirror, source, listings, runner } = parts;
  const { records } = source;
  const { issuers, identifiers, schemas } = listings;

  const schemaIds = (): string[] => [...schemas.ids].flatMap((id) => normaliseSchemaId(id) ?? []);

  async function noteIfUnread(kind: RecordKind, read: () => Promise<void>): Promise<void> {
    const reading = new Reading(source, 'junk');
    await reading.attempt(recordKey(kind, ''), read);
    mirror.writer.observe(reading.observations, source.now());
  }

  /** A network that does not serve one of the other lists is still worth mirroring. */
  async function updateIfServed(kind: RecordKind, listing: Listing): Promise<boolean> {
    let hasGrown = false;
    await noteIfUnread(kind, async () => {
      hasGrown = await listing.update();
      listing.assertWhole();
    });
    return hasGrown;
  }
  async function updateIssuers(): Promise<boolean> {
    const hasGrown = await issuers.update();
    for (const kind of ['issuer', 'attribute'] as const) await noteIfUnread(kind, async () => issuers.assertWhole());
    return hasGrown;
  }
  const updateLists = async (): Promise<boolean> =>
    (
      await Promise.all([updateIssuers(), updateIfServed('did', identifiers), updateIfServed('schema', schemas)])
    ).includes(true);
  const held = (kind: RecordKind): string[] => records.keys(kind).map(({ did, item }) => did || item);

  await updateLists();
  for (let round = 1; round <= MAX_ROUNDS; round++) {
    const holders = round === 1 ? [...held('issuer'), ...held('attribute')] : [];
    await runner.run('Reading issuers', [...new Set([...issuers.ids, ...holders])].map(issuerStep));
    await runner.run(
      'Reading DID documents',
      [...new Set([...issuers.ids, ...identifiers.ids, ...held('did')])].map(documentStep),
    );
    await runner.run('Reading schemas', [...schemaIds(), ...held('schema')].map(schemaStep));
    const hasGrown = await updateLists();
    await runner.retryFailed();
    runner.assertComplete();
    if (!hasGrown) break;
  }
  await readCitations(parts, { extent: 'everything', isDue: () => true });
}

/** Reads what the records refer to. Of that which the ledger holds, only what `isDue` is asked for. */
export async function readCitations(
  { mirror, source, runner, network, startedAt }: Parts,
  { scope, extent, isDue }: { scope?: ChangedDids; extent: SyncExtent; isDue(key: RecordKey): boolean },
): Promise<void> {
  const due = (steps: SyncStep[]): SyncStep[] => steps.filter(({ key }) => !key || isDue(key));
  await runner.run('Reading what accreditations cite', due(citedSteps(mirror, scope)));
  const [citedBy, heldOf] = [extent === 'ledger' ? scope : undefined, extent === 'changes' ? undefined : scope];
  await runner.run('Reading status lists', statusListSteps(mirror, network, startedAt, citedBy, heldOf));
  const pastKeys: SyncStep[] = [];
  for await (const step of yielding(pastKeySteps(mirror, scope))) if (step) pastKeys.push(step);
  await runner.run(
    'Reading past keys',
    due([...pastKeys, ...(source.reader.servesPolicies ? policySteps(mirror) : [])]),
  );
  await runner.retryFailed();
  runner.assertComplete();
}
