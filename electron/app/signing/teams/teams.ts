import { existsSync } from 'node:fs';
import path from 'node:path';
import { service, type Context } from '@app/workspace/context';
import { findIdentity } from '@app/workspace/stores/identities';
import type { Team } from '@shared/approvals';
import type { Identity } from '@shared/identity';
import { migrate, openDatabase } from '@store/database';
import { TeamStore, teamTables } from '@store/teams';

/** Beside the networks' folders, so that a rule outlives an identity, a profile and a second name for the network. */
const teamFile = (home: string): string => path.join(home, 'teams', 'teams.db');

export const teamStore = service((context) => {
  const database = openDatabase(teamFile(context.home));
  context.onClose(() => void database.close());
  return new TeamStore(migrate(database, teamTables));
});

export const hasTeamStore = (home: string): boolean => existsSync(teamFile(home));

export const allTeams = (context: Context): Team[] => (hasTeamStore(context.home) ? teamStore(context).teams() : []);

export const NO_TEAM: Omit<Team, 'did' | 'name'> = { keys: [], members: [], required: 0, byAct: {}, revision: 0 };

export const storedTeam = (context: Context, did: string): Team | undefined =>
  allTeams(context).find((team) => team.did === did);

/** Lets a successor's keys sign, under `team` if there is one. A newer rule that is here already stays. */
export function adoptTeam(context: Context, did: string, team?: Team): void {
  const present = storedTeam(context, did);
  if (team && team.revision > (present?.revision ?? 0)) {
    // Writes from before now were another workspace's, and would all look unapproved here.
    teamStore(context).saveTeam({ ...team, ruledSince: team.ruledSince && context.now().toISOString() });
  } else if (present?.awaitsHandover) teamStore(context).saveTeam({ ...present, awaitsHandover: undefined });
}

export const thumbprintsOf = (identity: Identity | undefined): string[] =>
  identity?.keys.map(({ thumbprint }) => thumbprint) ?? [];

/** A DID's own team, and that of any identity with which it shares a key. */
export function teamsOver(context: Context, did: string, identity?: Identity): Team[] {
  const teams = allTeams(context);
  const keys = teams.length > 0 ? thumbprintsOf(identity ?? findIdentity(context, did)) : [];
  return teams.filter(
    (team) =>
      team.did === did ||
      [...team.keys, ...thumbprintsOf(findIdentity(context, team.did))].some((key) => keys.includes(key)),
  );
}

/** A restore brings back no older rule, and no proposal that may have run since. */
export function carryOverTeams(context: Context, staging: string): string[] {
  const present = allTeams(context);
  if (present.length === 0 && !hasTeamStore(staging)) return [];
  const database = openDatabase(teamFile(staging));
  try {
    const store = new TeamStore(migrate(database, teamTables));
    for (const team of present) if (team.revision > 0) store.saveTeam(team);
    store.voidAll();
  } finally {
    database.close();
  }
  return ['Teams and their rules stay in force. Proposals that had not run must be made again.'];
}
