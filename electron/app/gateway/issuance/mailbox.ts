import type { Mailbox } from '@keys/mailbox';
import { seal } from '@keys/seal';
import type { NamedJwk } from './records';

export { newMailbox, openMail, type Mailbox } from '@keys/mailbox';

export const addressOf = ({ d: _secret, ...address }: Mailbox): NamedJwk => address;

export const sealTo = ({ x, y }: NamedJwk, credential: string): Promise<string> =>
  seal({ kty: 'EC', crv: 'P-256', x, y }, credential);
