import { named } from '@app/mirror/names/named';
import type { Context, Task } from '@app/workspace/context';
import type { EndingChoice } from '@shared/api/endings';
import type { Identity } from '@shared/identity';
import { termsOf } from '../accreditations/choose-attributes';
import { readIssuerAttributes } from '../accreditations/issuer-attributes';
import { openJudge } from '../accreditations/judge';
import { mayChange, openWriteAccess } from '../accreditations/write-access';
import { isHarsher, mayState, readEnded } from '../statements/restate';
import { mayResume, maySuspend, readSuspendable } from './suspendable';
import { replacementOf } from './transfer';

/** Which acts a form may offer for each accreditation of an organisation. Each act checks again for itself. */
export async function endingChoices(context: Context, identity: Identity, did: string, task: Task) {
  const access = await openWriteAccess(context, identity, task);
  const attributes = await readIssuerAttributes(context, did, task);
  const judge = await openJudge(context);
  const suspendable = await readSuspendable(context, access.actor, judge, attributes);
  const ended = await readEnded(judge, attributes);
  const choices: EndingChoice[] = [];
  for (const held of attributes) {
    const { attributeId, filing, isInDate, role, filed } = held;
    if (!filed) continue;
    const ours = suspendable.find((one) => one.issuerAttribute === held);
    const over = ended.find((one) => one.issuerAttribute === held);
    const mayEnd = filing !== 'revoked' && mayChange(access, held) && mayState(context, access, held);
    const replacement = isInDate ? await replacementOf(judge, attributes, held) : undefined;
    const isAnothers = isInDate && role !== 'root' && ![filed.issuer, did].includes(identity.did);
    const acts = {
      suspend: ours && (ours.isListed || ours.slots.length > 0) && maySuspend(ours),
      reissue: ours && !ours.isListed && isInDate && role !== 'root',
      resume: ours && mayResume(ours),
      retire: mayEnd,
      revoke: over && mayState(context, access, held) && isHarsher('revoked', undefined, over),
      restate: over && mayState(context, access, held) && (over.ending?.by ?? identity.did) === identity.did,
      transfer: isAnothers && !replacement && access.usableAttributes.length > 0,
      finish: mayEnd && replacement,
    };
    choices.push({
      attributeId,
      terms: termsOf(held),
      accreditor: named(context, filed.issuer),
      acts: (Object.keys(acts) as (keyof typeof acts)[]).filter((act) => acts[act]),
    });
  }
  return choices;
}
