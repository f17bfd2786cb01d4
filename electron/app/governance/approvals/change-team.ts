import { plainName } from '@app/mirror/names/named';
import { actionStep, type Proposal } from '@app/signing/proposal';
import { NO_TEAM, storedTeam, thumbprintsOf } from '@app/signing/teams/teams';
import type { Context } from '@app/workspace/context';
import { backupStatus } from '@app/workspace/stores/each-workspace';
import { knownIdentity, listIdentities } from '@app/workspace/stores/identities';
import { MAX_MEMBERS } from '@shared/api/approvals';
import {
  approvalsText,
  LEDGER_CAVEAT,
  requiredFor,
  ruleRows,
  type Member,
  type Team,
  type TeamChange,
} from '@shared/approvals';
import { nameAndDid } from '@shared/chain-words';
import { errorWith } from '@shared/errors/index';
import type { Identity, Party } from '@shared/identity';
import { plural } from '@shared/text';
import { jwkOfDidKey } from '@trust/did/key';
import { thumbprintOf } from '@trust/keys/jwk';

const refused = errorWith('TEAM_CHANGE_REFUSED');

export function teamOf(context: Context, identity: Identity): Team {
  const { did, name } = identity;
  const stored = storedTeam(context, did);
  const keys = [...new Set([...(stored?.keys ?? []), ...thumbprintsOf(identity)])];
  const inUse = identity.keys.filter(({ state }) => state !== 'retired');
  const copiedKeys = stored?.copiedKeys?.filter((copied) => inUse.some(({ thumbprint }) => thumbprint === copied));
  return { ...NO_TEAM, ...stored, did, name, keys, copiedKeys };
}

export async function memberOf({ did, name }: Party): Promise<Member> {
  if (did.startsWith('did:key:'))
    return { did, name: plainName(name) ?? did, thumbprint: thumbprintOf(await jwkOfDidKey(did)) };
  throw refused(`${nameAndDid({ did, name })} is not a person's key.`, 'Give a did:key identity, or its card.');
}

function membersAfter({ name, members, keys }: Team, { change, member }: TeamChange & { member: Member }): Member[] {
  const others = members.filter(({ thumbprint }) => thumbprint !== member.thumbprint);
  const isMember = others.length < members.length;
  if (change === 'remove') {
    if (isMember) return others;
    throw refused(`${member.name} is not in the team of ${name}.`);
  }
  if (isMember) throw refused(`The key of ${member.name} is in the team of ${name} already.`);
  if (keys.includes(member.thumbprint))
    throw refused(`That is a key of ${name} itself.`, 'Each person needs their own.');
  if (members.length >= MAX_MEMBERS) throw refused(`A team has at most ${MAX_MEMBERS} members.`);
  const hasNamesake = members.some((other) => other.name.toLowerCase() === member.name.toLowerCase());
  return [...members, hasNamesake ? { ...member, name: `${member.name} (${member.thumbprint.slice(0, 6)})` } : member];
}

function keysWithCopies(context: Context, did: string): string[] {
  const { origin, keys } = knownIdentity(context, did);
  const hasCopy = origin === 'imported' || backupStatus(context).lastBackupAt !== undefined;
  return keys.filter(({ token }) => hasCopy && !token).map(({ thumbprint }) => thumbprint);
}

/** Refuses a rule that could never be met. */
export function changedTeam(context: Context, team: Team, change: TeamChange): Team {
  const next = { ...team, revision: team.revision + 1 };
  if (change.change !== 'require') next.members = membersAfter(team, change);
  else if (change.act) next.byAct = { ...team.byAct, [change.act]: change.count };
  else next.required = change.count;
  const strictest = requiredFor(next, 'other');
  if (strictest > next.members.length) {
    throw refused(
      `A rule of ${strictest} could never be met by a team of ${next.members.length}.`,
      'Add members first, or choose a lower rule.',
    );
  }
  if (strictest === 0) return { ...next, ruledSince: undefined, copiedKeys: undefined };
  if (team.ruledSince) return next;
  return { ...next, ruledSince: context.now().toISOString(), copiedKeys: keysWithCopies(context, team.did) };
}

function warningsOf(context: Context, before: Team, after: Team): string[] {
  const strictest = requiredFor(after, 'other');
  if (strictest === 0) return [];
  const here = listIdentities(context).flatMap(thumbprintsOf);
  const atHand = after.members.filter(({ thumbprint }) => here.includes(thumbprint));
  const isFirstRule = requiredFor(before, 'other') === 0;
  return [
    isFirstRule &&
      `${LEDGER_CAVEAT} A copy cannot be recalled: if there may be one, replace the keys with \`trustdesk handover replace\`.`,
    strictest === after.members.length &&
      'Every member is needed. If one loses their key, the rule can never be met or changed. Add a spare member.',
    atHand.length >= Math.max(2, strictest) &&
      `This workspace holds the keys of ${plural(atHand.length, 'member')}, so whoever uses it can approve alone.`,
  ].filter((warning) => typeof warning === 'string');
}

export function teamProposal(context: Context, identity: Identity, change: TeamChange): Proposal {
  const before = teamOf(context, identity);
  const after = changedTeam(context, before, change);
  const team = `the team of ${identity.name}`;
  let title = `Change the rule of ${identity.name}`;
  if (change.change === 'add') title = `Add ${change.member.name} to ${team}`;
  if (change.change === 'remove') title = `Remove ${change.member.name} from ${team}`;
  const earlier = new Map(ruleRows(before));
  const changes =
    change.change === 'require'
      ? ruleRows(after)
          .filter(([what, count]) => earlier.get(what) !== count)
          .map(([what, count]) => ({
            subject: what,
            before: approvalsText(earlier.get(what) ?? 0),
            after: approvalsText(count),
          }))
      : [{ subject: nameAndDid(change.member), [change.change === 'add' ? 'after' : 'before']: 'Member' }];
  const input = { did: identity.did, revision: before.revision, ...change };
  return {
    title,
    summary: `${title}. It then has ${plural(after.members.length, 'member')}.`,
    changes,
    warnings: warningsOf(context, before, after),
    steps: [actionStep('approvals.changeTeam', input)],
  };
}
