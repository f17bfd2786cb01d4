import type { Context } from '@app/workspace/context';
import { directory } from '@app/workspace/stores/directory';
import { invitationStore } from '@app/workspace/stores/invitations';
import { workspaceDatabase } from '@app/workspace/workspace-database';
import type { NamedDid } from '@shared/chain';
import { TrustdeskError } from '@shared/errors/index';
import { groupBy } from '@shared/group-by';
import { revealInvisible } from '@shared/text';
import type { AttributeTree } from '@store/mirror/attribute-tree';
import { likenessesOf, likenessOf, wordsIn } from '@store/mirror/likeness';
import type { Mirror } from '@store/mirror/mirror';
import { untilChanged } from '@store/until-changed';
import { annotations, presentTree } from './naming';
import { didsFiledLike, signedNamesOf } from './signed-names';

const CANDIDATES_LISTED = 20;

export interface Namesake extends NamedDid {
  /** It is written so, and does not merely look like it. */
  isExact: boolean;
  /** On whose word. */
  source: string;
}

interface Known extends NamedDid {
  identifiers?: string[];
  source?: string;
}

const spelling = (text: string): string => wordsIn(text).join('');

function matching(known: readonly Known[], text: string): Namesake[] {
  const likeness = likenessOf(text);
  const found = new Map<string, Namesake>();
  for (const { did, name, identifiers = [], source = '' } of known) {
    if (found.get(did)?.isExact || !likenessesOf(name, identifiers).includes(likeness)) continue;
    const numbers = identifiers.map((identifier) => identifier.slice(identifier.indexOf(':') + 1));
    const isExact = [name ?? '', ...identifiers, ...numbers].some((one) => spelling(one) === spelling(text));
    found.set(did, { did, name, source, isExact });
  }
  return [...found.values()];
}

export const isCalled = (known: readonly Known[], did: string, text: string): boolean =>
  matching(known, text).some((one) => one.did === did && one.isExact);

function inDirectory(context: Context, text: string): Known[] {
  return directory(context)
    .like(text)
    .flatMap(({ did, name, identifiers, formerNames }) =>
      did
        ? [
            { did, name, identifiers, source: 'in your directory' },
            ...formerNames.map((was) => ({ did, name: was.name, source: 'a former name' })),
          ]
        : [],
    );
}

function inDirectoryOrSigned(context: Context, text: string, tree: AttributeTree): Known[] {
  const signed = didsFiledLike(tree, text).flatMap((did) =>
    signedNamesOf(tree, did).map(({ legalName, identifiers, signer }) => ({
      did,
      name: legalName,
      identifiers,
      source: `vouched for by ${signer}`,
    })),
  );
  return [...inDirectory(context, text), ...signed];
}

/** Those whose name or identifier, present or former, is like the text. What a DID calls itself does not count. */
export function namesakesOf(context: Context, text: string): Namesake[] {
  return matching(inDirectoryOrSigned(context, text, presentTree(context)), text);
}

function ownNamesBySpelling(context: Context): Map<string, Known[]> {
  const all = [
    ...annotations(context)
      .list()
      .map(({ did, name }) => ({ did, name, source: 'your name for it' })),
    ...invitationStore(context)
      .names()
      .map((invited) => ({ ...invited, source: 'as it was invited' })),
  ];
  return groupBy(all, ({ name }) => spelling(name));
}

function ownNamesSpelt(context: Context, text: string): Known[] {
  const own = untilChanged([workspaceDatabase(context)], 'own names', () => ownNamesBySpelling(context));
  return own.get(spelling(text)) ?? [];
}

export const isOwnNameOf = (context: Context, did: string, text: string): boolean =>
  isCalled([...inDirectory(context, text), ...ownNamesSpelt(context, text)], did, text);

/** The one organisation with this name or register number. A look-alike makes it ambiguous, and never stands in. */
export function findByName(context: Context, text: string, mirror?: Mirror): NamedDid | undefined {
  const known = [...inDirectoryOrSigned(context, text, presentTree(context, mirror)), ...ownNamesSpelt(context, text)];
  const candidates = matching(known, text);
  const [first, second] = candidates;
  if (!first) return undefined;
  if (!second && first.isExact) return { did: first.did, name: first.name };
  const lines = candidates
    .slice(0, CANDIDATES_LISTED)
    .map(({ did, name = '', source, isExact }) =>
      revealInvisible(`${did}  ${name} (${source}${isExact ? '' : '; only looks like it'})`),
    );
  const fault = second ? 'may stand for several organisations' : 'is nobody’s name, but one looks like it';
  throw new TrustdeskError('PARTY_AMBIGUOUS', [`"${text}" ${fault}:`, ...lines].join('\n'));
}
