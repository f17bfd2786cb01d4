import { seal } from '@keys/seal';
import type { NamedJwk } from './records';

export { addressOf, newMailbox, openMail, type Mailbox } from '@keys/mailbox';

export const sealTo = ({ x, y }: NamedJwk, credential: string): Promise<string> =>
  seal({ kty: 'EC', crv: 'P-256', x, y }, credential);
