import { nameOf } from '@shared/chain-words';
import { hasCode, TrustdeskError } from '@shared/errors/index';
import type { Slot } from '@store/status-lists';
import { perObject } from '@trust/cache';
import { statusEntry } from '@trust/create/status-list';
import { textOf } from '@trust/json';
import type { JsonObject } from '@trust/records';
import { service, type Context } from '../../context';
import { listSetupFor, type ListSetup } from '../../credentials/status/list-steps';
import {
  ACCREDITATION_SLOTS,
  listUrlOf,
  parseFileName,
  requireList,
  statusListStore,
} from '../../credentials/status/lists';
import type { Authority } from '../authority';
import type { Holding } from '../holdings';
import { credentialIn } from '../read-terms';
import type { Invitee } from './invitee';
import type { Wish } from './read-wish';
import { sharedPart } from './scope';

/** Where an accreditation's suspension entry points, and the schema under which it can have one. */
export type SuspensionTerms = { listId: string; schema: string };

export interface SuspensionSetup extends Pick<ListSetup, 'steps' | 'warnings'> {
  terms: SuspensionTerms;
}

async function readSetup(context: Context, { actor, judge }: Authority): Promise<SuspensionSetup | undefined> {
  // EBSI's accreditation schema allows one status entry, of its own type. The attestation schema allows several.
  const schema = judge.evidence.references.standardSchemas.attestation;
  const answer = await judge.evidence.schema(schema);
  if (answer.state === 'unavailable') throw new TrustdeskError('CHAIN_UNAVAILABLE', answer.reason);
  if (answer.state === 'absent') return undefined;
  try {
    const setup = await listSetupFor(context, actor, 1);
    return setup && { terms: { listId: setup.list.id, schema }, steps: setup.steps, warnings: setup.warnings };
  } catch (error) {
    if (hasCode(error, 'STATUS_LIST_NEEDED')) return undefined;
    throw error;
  }
}

const setups = service((context) => perObject((authority: Authority) => readSetup(context, authority)));

/** The same for all the grants of one job. Undefined if the accreditor has no status list behind a proxy. */
export function suspensionSetup(context: Context, authority: Authority): Promise<SuspensionSetup | undefined> {
  return setups(context)(authority);
}

/** An attribute has one index in a list, so that a suspension reaches each accreditation that was signed for it. */
export const slotKey = (attributeId: string, listId = ''): string => `${ACCREDITATION_SLOTS}${attributeId} ${listId}`;

export const hasSlot = (context: Context, attributeId: string, listId: string): boolean =>
  statusListStore(context).slotsStartingWith(slotKey(attributeId, listId)).length > 0;

export function suspensionEntry(context: Context, attributeId: string, { listId }: SuspensionTerms): JsonObject {
  const store = statusListStore(context);
  const suspended = store.slotsStartingWith(slotKey(attributeId)).filter(({ state }) => state === 'suspended');
  if (suspended.length > 0 && !suspended.some((slot) => slot.listId === listId)) {
    throw new TrustdeskError(
      'ACCREDITATION_UNCHANGEABLE',
      'A suspended accreditation cannot move to another status list.',
      {
        remedy: 'Resume it first.',
      },
    );
  }
  const key = slotKey(attributeId, listId);
  const { position } = store.assign(listId, [key]).get(key) as Slot;
  const purpose = 'suspension';
  return statusEntry({ url: listUrlOf(context, requireList(context, listId), purpose), purpose }, position);
}

/** Whether this workspace has suspended an accreditation of theirs that overlaps a grant. */
export function isSuspendedFor(context: Context, { holdings }: Invitee, grant: Wish): boolean {
  const isSuspended = ({ attributeId, state, filed }: Holding): boolean =>
    state !== 'revoked' &&
    (!filed || sharedPart(grant.scope, filed.scope).length > 0) &&
    statusListStore(context)
      .slotsStartingWith(slotKey(attributeId))
      .some((slot) => slot.state === 'suspended');
  return holdings.some(isSuspended);
}

/** A new attribute would let an organisation carry on, with its suspension still on record. */
export function assertNotSuspended(context: Context, invitee: Invitee, grant: Wish): void {
  if (!isSuspendedFor(context, invitee, grant)) return;
  throw new TrustdeskError('ACCREDITATION_UNCHANGEABLE', `${nameOf(invitee)} is suspended for that.`, {
    remedy: 'Resume it first with `trustdesk resume`, or end it. Nothing was signed.',
  });
}

/** Where a token's suspension entry points, if that is into a list of Trustdesk's making. */
export function slotIn(token: string): Slot | undefined {
  const entry = credentialIn(token)?.statuses.find(({ statusPurpose }) => statusPurpose === 'suspension');
  const file = parseFileName(textOf(entry?.statusListCredential)?.split('/').at(-1) ?? '');
  return file && { listId: file.listId, position: Number(entry?.statusListIndex) };
}
