import { openSealed } from '@app/signing/identities/cards';
import type { Context } from '@app/workspace/context';
import { readSourceText } from '@app/workspace/files/exchange';
import { describeNetwork, mayBeSameNetwork, networkLabel } from '@app/workspace/networks/network-label';
import { findIdentity, knownIdentity } from '@app/workspace/stores/identities';
import type { FileHandle } from '@shared/api/operation';
import { errorWith, TrustdeskError } from '@shared/errors/index';
import type { Identity } from '@shared/identity';
import { readTokens } from '@trust/intake/read-tokens';
import { isObject, parseJson } from '@trust/json';
import { decodeJws } from '@trust/jws/decode';
import { readTerms, type FiledTerms } from '../accreditations/read-terms';
import {
  MAX_CREDENTIALS,
  MAX_INVITATION_BYTES,
  readEnvelope,
  readSealedContent,
  type Envelope,
} from '../invitations/envelope';
import { exportInvitation } from '../invitations/write-invitation';

export type InvitationSource = { files: FileHandle[] } | { text: string } | { invitation: string };

/** What an invitation holds, and whom it is for. Nothing in it has been verified. */
export interface OpenedInvitation {
  identity: Identity;
  credentials: (FiledTerms & { role: NonNullable<FiledTerms['role']> })[];
}

const unreadable = errorWith('INVITATION_UNREADABLE');

async function textsOf(context: Context, source: InvitationSource): Promise<{ name: string; text: string }[]> {
  if ('text' in source) return [{ name: 'The pasted text', text: source.text }];
  if ('invitation' in source) return [await exportInvitation(context, source.invitation)];
  const read = async (file: FileHandle) => ({
    name: file.name,
    text: await readSourceText(context, file, MAX_INVITATION_BYTES),
  });
  return Promise.all(source.files.map(read));
}

function assertSameNetwork({ network }: Context, envelope: Envelope): void {
  const ours = networkLabel(network);
  if (mayBeSameNetwork(envelope.network, ours)) return;
  throw new TrustdeskError(
    'INVITATION_MISDIRECTED',
    `The invitation is for the network at ${describeNetwork(envelope.network)}, and ${network.name} is at ${describeNetwork(ours)}.`,
    {
      remedy: 'If that is the network you agreed on, select it with --network. Identities belong to one network each.',
    },
  );
}

function addressee(context: Context, did: string, as: string | undefined): Identity {
  const identity = as ? knownIdentity(context, as) : findIdentity(context, did);
  if (identity?.did === did) return identity;
  const owner = findIdentity(context, did)?.name;
  const message = identity
    ? `The invitation is for ${owner ?? did}, and not for ${identity.name}.`
    : `The invitation is for ${did}, whose keys are not in this workspace.`;
  throw new TrustdeskError('INVITATION_MISDIRECTED', message);
}

function bareTokens(text: string, name: string): string[] {
  // Onboarding services have been seen to hand out their error as if it were the credential.
  const problem = parseJson(text);
  if (isObject(problem) && Number(problem.status) >= 400) {
    throw unreadable(`${name} holds a server's error message (status ${Number(problem.status)}), not a credential.`);
  }
  if (text.trim() === '') throw unreadable(`${name} is empty.`);
  return readTokens(text).map(({ token }) => token);
}

function credentialOf(token: string, name: string): OpenedInvitation['credentials'][number] {
  try {
    decodeJws(token);
  } catch (error) {
    const why = token.startsWith('ey') && error instanceof TrustdeskError ? ` ${error.message}` : '';
    throw unreadable(`${name} is neither an invitation nor a whole credential.${why}`);
  }
  const terms = readTerms(token);
  if (terms?.role) return { ...terms, role: terms.role };
  throw new TrustdeskError(
    'INVITATION_UNREADABLE',
    `${name} holds a token that is no accreditation and no authorisation.`,
    { remedy: 'See what it is with `trustdesk verify`.' },
  );
}

/** Takes Trustdesk's invitations, and the bare credentials that other EBSI tools hand out. */
export async function openInvitation(
  context: Context,
  source: InvitationSource,
  as?: string,
): Promise<OpenedInvitation> {
  const credentials = new Map<string, OpenedInvitation['credentials'][number]>();
  for (const { name, text } of await textsOf(context, source)) {
    const envelope = readEnvelope(text, name);
    if (envelope) assertSameNetwork(context, envelope);
    const tokens = envelope?.sealed
      ? readSealedContent(await openSealed(context, addressee(context, envelope.to, as), envelope.sealed))
      : (envelope?.credentials ?? bareTokens(text, name));
    if (credentials.size + tokens.length > MAX_CREDENTIALS) {
      throw new TrustdeskError('LIMIT_EXCEEDED', `At most ${MAX_CREDENTIALS} credentials can be accepted at once.`);
    }
    for (const token of tokens) credentials.set(token, credentialOf(token, name));
  }
  const [subject, another] = new Set([...credentials.values()].map((credential) => credential.subject));
  if (!subject) throw unreadable('There is no invitation and no credential in it.');
  if (another)
    throw new TrustdeskError('INVITATION_MISDIRECTED', `These credentials are for both ${subject} and ${another}.`);
  return { identity: addressee(context, subject, as), credentials: [...credentials.values()] };
}
