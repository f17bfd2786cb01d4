import type { EndingChoice } from '@shared/api/endings';
import type { Identity } from '@shared/identity';
import type { Task } from '@shared/progress';
import { termsOf } from '../chain/choose-holdings';
import { readHoldings } from '../chain/holdings';
import { openJudge } from '../chain/judge';
import { named } from '../chain/names';
import { mayChange, openStanding } from '../chain/revoke/standing';
import type { Context } from '../context';
import { isHarsher, mayState, readEnded } from './restate';
import { mayResume, maySuspend, readSuspendable } from './suspend';
import { replacementOf } from './transfer';

/** Which acts a form may offer for each accreditation of an organisation. Each act checks again for itself. */
export async function endingChoices(context: Context, identity: Identity, did: string, task: Task) {
  const standing = await openStanding(context, identity, task);
  const holdings = await readHoldings(context, did, task);
  const judge = await openJudge(context);
  const suspendable = await readSuspendable(context, standing.actor, judge, holdings);
  const ended = await readEnded(judge, holdings);
  const choices: EndingChoice[] = [];
  for (const holding of holdings) {
    const { attributeId, state, role, filed } = holding;
    if (!filed) continue;
    const ours = suspendable.find((one) => one.holding === holding);
    const over = ended.find((one) => one.holding === holding);
    const mayEnd = state !== 'revoked' && mayChange(standing, holding) && mayState(context, standing, holding);
    const replacement = state === 'active' ? await replacementOf(judge, holdings, holding) : undefined;
    const isAnothers = state === 'active' && role !== 'root' && ![filed.issuer, did].includes(identity.did);
    const acts = {
      suspend: ours && maySuspend(ours),
      reissue: ours && !ours.isListed && state === 'active' && role !== 'root',
      resume: ours && mayResume(ours),
      retire: mayEnd,
      revoke: over && mayState(context, standing, holding) && isHarsher('revoked', undefined, over),
      transfer: isAnothers && !replacement && standing.footholds.length > 0,
      finish: mayEnd && replacement,
    };
    choices.push({
      attributeId,
      terms: termsOf(holding),
      accreditor: named(context, filed.issuer),
      acts: (Object.keys(acts) as (keyof typeof acts)[]).filter((act) => acts[act]),
    });
  }
  return choices;
}
