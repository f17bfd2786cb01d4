import type { Named } from '@shared/registry';
import { AnnotationStore, annotationTables } from '@store/annotations';
import { fold } from '@store/mirror/words';
import { listIdentities, findIdentity } from '../../identities/find-identity';
import type { Context } from '../../context';
import { workspaceStore } from '../../workspace-database';
import type { OpenView } from './view';

export const annotations = workspaceStore(annotationTables, (database) => new AnnotationStore(database));

/** Names DIDs: by the user's own name for one, else by the identity's, else by what its accreditation says. */
export function namer({ context, tree }: Pick<OpenView, 'context' | 'tree'>): (did: string) => Named {
  const known = new Map<string, Named>();
  const find = (did: string): Named => {
    const local = annotations(context).find(did)?.name;
    if (local) return { did, name: local, nameSource: 'local' };
    const identity = findIdentity(context, did);
    if (identity?.did === did) return { did, name: identity.name, nameSource: 'identity' };
    const name = tree.ofDid(did).findLast((row) => row.name !== null)?.name;
    return name ? { did, name, nameSource: 'registry' } : { did };
  };
  return (did) => {
    const named = known.get(did) ?? find(did);
    known.set(did, named);
    return named;
  };
}

/** The DIDs whose local name, note or identity holds every word of the text. */
export function didsKnownAs(context: Context, text: string): string[] {
  const words = fold(text).split(/\s+/).filter(Boolean);
  const entries = [
    ...annotations(context).list(),
    ...listIdentities(context).map(({ did, name }) => ({ did, name, note: '' })),
  ];
  const matches = entries.filter(({ name, note }) => words.every((word) => fold(`${name} ${note}`).includes(word)));
  return words.length > 0 ? [...new Set(matches.map(({ did }) => did))] : [];
}
