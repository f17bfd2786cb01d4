import { allTeams } from '@app/signing/teams/teams';
import type { Context } from '@app/workspace/context';
import { findIdentity } from '@app/workspace/stores/identities';
import type { Colleague } from '@shared/api/office';
import { TrustdeskError } from '@shared/errors/index';
import type { Party } from '@shared/identity';
import { jwkOfDidKey } from '@trust/did/key';
import { memberOf } from '../approvals/change-team';
import { officeStore } from './versions';

/** Those to whom the records are encrypted, and from whom alone they are taken. */
export function colleaguesOf(context: Context): Colleague[] {
  const members = allTeams(context).flatMap(({ did, members }) => (findIdentity(context, did) ? members : []));
  const all = [
    ...officeStore(context)
      .colleagues()
      .map((added) => ({ ...added, inTeam: false })),
    ...members.map((member) => ({ ...member, inTeam: true })),
  ];
  return [...new Map(all.map((colleague) => [colleague.thumbprint, colleague])).values()];
}

export function colleagueNamer(context: Context): (did: string) => string {
  const names = new Map(colleaguesOf(context).map(({ did, name }) => [did, name]));
  return (did) => names.get(did) ?? findIdentity(context, did)?.name ?? did;
}

export async function addColleague(context: Context, party: Party): Promise<Colleague> {
  const colleague = await memberOf(party);
  if ((await jwkOfDidKey(colleague.did)).crv !== 'P-256') {
    throw new TrustdeskError('KEY_UNSUITABLE', `Nothing can be encrypted to the key of ${colleague.name}.`, {
      remedy: 'Ask for a did:key identity with the usual algorithm, ES256.',
    });
  }
  officeStore(context).addColleague(colleague);
  return { ...colleague, inTeam: false };
}

export function removeColleague(context: Context, person: string): void {
  const [colleague, another] = colleaguesOf(context).filter(({ name, did }) => [name, did].includes(person));
  if (!colleague || another) {
    const fault = another ? 'Several colleagues are' : 'No colleague is';
    throw new TrustdeskError('PARTY_UNKNOWN', `${fault} called ${person}.`, { remedy: "Give a colleague's DID." });
  }
  if (colleague.inTeam) {
    throw new TrustdeskError('TEAM_CHANGE_REFUSED', `${colleague.name} is a colleague as the member of a team.`, {
      remedy: 'Remove them from the team first.',
    });
  }
  officeStore(context).removeColleague(colleague.thumbprint);
}
