import { parseFileName } from '@app/mirror/list-file-names';
import { perObject, service, type Context } from '@app/workspace/context';
import { orFault, TrustdeskError } from '@shared/errors/index';
import type { Slot } from '@store/status-lists';
import { readFiledBody } from '@trust/chain/filed-body';
import { textOf } from '@trust/json';
import type { Authority } from '../accreditations/authority';
import { listSetupFor } from '../status/list-steps';
import { statusListStore } from '../status/lists';
import { slotKey, type SuspensionSetup } from '../status/suspension-entry';

async function readSetup(context: Context, { actor, judge }: Authority): Promise<SuspensionSetup | undefined> {
  // EBSI's accreditation schema allows one status entry, of its own type. The attestation schema allows several.
  const schema = judge.evidence.references.standardSchemas.attestation;
  const answer = await judge.evidence.schema(schema);
  if (answer.state === 'unavailable') throw new TrustdeskError('CHAIN_UNAVAILABLE', answer.reason);
  if (answer.state === 'absent') return undefined;
  const setup = await orFault(listSetupFor(context, actor, 1), 'STATUS_LIST_NEEDED');
  if (!setup || setup instanceof Error) return undefined;
  return { terms: { listId: setup.list.id, schema }, steps: setup.steps, warnings: setup.warnings };
}

const setups = service((context) => perObject((authority: Authority) => readSetup(context, authority)));

/** The same for all the grants of one job. Undefined if the accreditor has no status list behind a proxy. */
export function suspensionSetup(context: Context, authority: Authority): Promise<SuspensionSetup | undefined> {
  return setups(context)(authority);
}

export const hasSlot = (context: Context, attributeId: string, listId: string): boolean =>
  statusListStore(context).slotsStartingWith(slotKey(attributeId, listId)).length > 0;

/** Where a token's suspension entry points, if that is into a list of Trustdesk's making. */
export function slotIn(token: string): Slot | undefined {
  const entry = readFiledBody(token)?.statuses.find(({ statusPurpose }) => statusPurpose === 'suspension');
  const file = parseFileName(textOf(entry?.statusListCredential)?.split('/').at(-1) ?? '');
  return file && { listId: file.listId, position: Number(entry?.statusListIndex) };
}
