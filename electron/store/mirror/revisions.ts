import type { RevisionAct } from '@shared/ledger-events';
import type { Attribute } from '@trust/records';
import type { LedgerLog, StoredEvent } from './ledger-log';
import type { RecordReader } from './record-reader';
import { recordKey } from './records';

export interface DatedRevision {
  revision: Attribute;
  act: RevisionAct;
  /** Undefined where no log names it. */
  event?: StoredEvent;
}

function actOf({ issuerType, body }: Attribute, earlier: Attribute[]): RevisionAct {
  if (issuerType === 'Revoked') return 'revoked';
  if (body === '') return 'invited';
  const before = earlier.findLast((other) => other.issuerType === 'Revoked' || other.body !== '');
  if (!before) return 'accredited';
  return before.issuerType === 'Revoked' ? 'reinstated' : 'renewed';
}

/** Every revision of an attribute, oldest first. Empty unless its history is held. */
export function revisionsOf(
  { records, ledger }: { records: RecordReader; ledger: LedgerLog },
  did: string,
  attributeId: string,
): DatedRevision[] {
  const key = recordKey('attribute', did, attributeId);
  const history = records.get(recordKey('history', did, attributeId))?.value;
  const latest = history && records.versions(key).findLast(({ value }) => value?.hash === history.latest)?.value;
  if (!history || !latest) return [];
  const events = ledger.ofRecord(key);
  return [...history.earlier, latest].map((revision, index, all) => ({
    revision,
    act: actOf(revision, all.slice(0, index)),
    event: events.find(({ args }) => args.revisionId === revision.hash),
  }));
}
