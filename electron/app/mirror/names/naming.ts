import type { Context } from '@app/workspace/context';
import { directory } from '@app/workspace/stores/directory';
import { findIdentity, listIdentities } from '@app/workspace/stores/identities';
import { invitationStore } from '@app/workspace/stores/invitations';
import { workspaceDatabase, workspaceStore } from '@app/workspace/workspace-database';
import { getOrMake } from '@shared/maps';
import type { Named } from '@shared/registry';
import { fold } from '@shared/text';
import { AnnotationStore, annotationTables } from '@store/annotations';
import { AttributeTree } from '@store/mirror/attribute-tree';
import { LATEST } from '@store/mirror/records';
import { untilChanged } from '@store/until-changed';
import { mirrorOf } from '../mirror-database';
import type { OpenView } from '../view';
import { currentSignedName, doubtOf } from './signed-names';

export const annotations = workspaceStore(annotationTables, (database) => new AnnotationStore(database));

/** The mirror as it is now, for what needs a name and no view. */
export const presentTree = (context: Context, mirror = mirrorOf(context)): AttributeTree =>
  new AttributeTree(mirror, LATEST, context.now().getTime());

/**
 * Names DIDs: by the user's own name for one, else by the name that its accreditor signed, the identity's, the one that
 * it was invited under, and last by what it says of itself.
 */
export function namer({ context, tree }: Pick<OpenView, 'context' | 'tree'>): (did: string) => Named {
  const known = new Map<string, Named>();
  const vouchers = new Map<string, Named['vouchedBy']>();
  const choose = (did: string, legalName?: string): Pick<Named, 'name' | 'nameSource'> => {
    const local = annotations(context).find(did)?.name;
    if (local) return { name: local, nameSource: 'local' };
    if (legalName) return { name: legalName, nameSource: 'accreditor' };
    const identity = findIdentity(context, did);
    if (identity?.did === did) return { name: identity.name, nameSource: 'identity' };
    const invited = invitationStore(context).lastNameOf(did);
    if (invited) return { name: invited, nameSource: 'invitation' };
    const name = tree.ofDid(did).findLast((row) => row.name !== null)?.name;
    return name ? { name, nameSource: 'registry' } : {};
  };
  const voucher = (did: string) => {
    const { name, nameSource } = choose(did, currentSignedName(tree, did)?.legalName);
    return { did, name: nameSource === 'registry' ? undefined : name };
  };
  const find = (did: string): Named => {
    const { legalName, identifiers, signer } = currentSignedName(tree, did) ?? {};
    const chosen = choose(did, legalName);
    const published = legalName ?? (chosen.nameSource === 'registry' ? chosen.name : undefined);
    const nameDoubt = published && doubtOf(tree, did, published);
    return {
      did,
      ...chosen,
      ...(signer && { legalName, identifiers, vouchedBy: getOrMake(vouchers, signer, () => voucher(signer)) }),
      ...(nameDoubt && { nameDoubt }),
    };
  };
  return (did) => getOrMake(known, did, () => find(did));
}

function searchTexts(context: Context): { did: string; text: string }[] {
  return [
    ...annotations(context).list(),
    ...listIdentities(context).map(({ did, name }) => ({ did, name, note: '' })),
    ...invitationStore(context)
      .names()
      .map((invited) => ({ ...invited, note: '' })),
    ...directory(context)
      .list()
      .flatMap(({ did, name = '', identifiers, formerNames }) =>
        did ? { did, name, note: [...identifiers, ...formerNames.map((was) => was.name)].join(' ') } : [],
      ),
  ].map(({ did, name, note }) => ({ did, text: fold(`${name} ${note}`) }));
}

/** The DIDs whose name, note or register number in this workspace holds every word of the text. */
export function didsKnownAs(context: Context, text: string): string[] {
  const words = fold(text).split(/\s+/).filter(Boolean);
  const entries = untilChanged([workspaceDatabase(context)], 'search texts', () => searchTexts(context));
  const matches = entries.filter((entry) => words.every((word) => entry.text.includes(word)));
  return words.length > 0 ? [...new Set(matches.map(({ did }) => did))] : [];
}
