import { z } from 'zod';
import { NetworkLabelShape } from '@app/signing/identities/cards';
import { jsonInMail } from '@app/workspace/files/read-json';
import { TrustdeskError } from '@shared/errors/index';
import { parseInput } from '@shared/parse';
import { parseJson } from '@trust/json';

const FORMAT = 'trustdesk-invitation';
const VERSION = 1;
const SECRET_NOTICE =
  'SECRET. Whoever holds this file can register the DID with keys of their own. Send it by a confidential channel.';

export const MAX_INVITATION_BYTES = 1_000_000;
export const MAX_CREDENTIALS = 20;

const Did = z.string().max(2048);
const Credentials = z.array(z.string().max(200_000)).min(1).max(MAX_CREDENTIALS);

/** The address is for people and for finding the key that opens it. Only the signed credentials are believed. */
const Address = z.object({ network: NetworkLabelShape, from: Did, to: Did });

const Envelope = Address.extend({ sealed: z.string().optional(), credentials: Credentials.optional() }).refine(
  ({ sealed, credentials }) => (sealed === undefined) !== (credentials === undefined),
  'It must have either "sealed" or "credentials"',
);

export type Address = z.infer<typeof Address>;
export type Envelope = z.infer<typeof Envelope>;
export type Enclosure = { sealed: string } | { credentials: string[]; secret: boolean };

export function writeEnvelope(address: Address, enclosure: Enclosure): string {
  const notice = 'secret' in enclosure && enclosure.secret ? SECRET_NOTICE : undefined;
  return `${JSON.stringify({ format: FORMAT, version: VERSION, notice, ...address, ...enclosure }, null, 2)}\n`;
}

/** What is encrypted to a card. */
export function writeSealedContent(credentials: readonly string[]): string {
  return JSON.stringify({ credentials });
}

export function readSealedContent(text: string): string[] {
  const content = z.object({ credentials: Credentials });
  return parseInput(content, parseJson(text), 'The encrypted part of the invitation', 'INVITATION_UNREADABLE')
    .credentials;
}

/** Gives nothing for text that does not claim to be an invitation, such as a bare credential. */
export function readEnvelope(text: string, name: string): Envelope | undefined {
  if (text.includes('"trustdesk-card"')) {
    throw new TrustdeskError('INVITATION_UNREADABLE', `${name} is an identity's card, not an invitation.`, {
      remedy: 'Send the card to your accreditor, who answers it with an invitation.',
    });
  }
  if (!text.includes(`"${FORMAT}"`)) return undefined;
  const value = jsonInMail(text);
  if (value === undefined) throw new TrustdeskError('INVITATION_UNREADABLE', `${name} is cut off or damaged.`);

  const frame = z.object({ format: z.literal(FORMAT), version: z.int().min(1) });
  const { version } = parseInput(frame, value, name, 'INVITATION_UNREADABLE');
  if (version > VERSION) {
    throw new TrustdeskError(
      'INVITATION_TOO_NEW',
      `${name} is an invitation of version ${version}; this Trustdesk reads version ${VERSION}.`,
    );
  }
  return parseInput(Envelope, value, name, 'INVITATION_UNREADABLE');
}
