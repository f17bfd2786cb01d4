import { askNewPassphrase } from '@app/signing/identities/workspace-keyring';
import { TrustdeskError } from '@shared/errors/index';
import { ask } from './prompt';

interface SecretRequest {
  /** Where a script puts it. Never an argument: other users can read those. */
  variable: string;
  /** Such as "the backup". */
  what: string;
  /** A new passphrase is asked for twice: a mistyped one would lock its owner out for good. */
  isNew?: boolean;
}

export async function passphraseFor({ variable, what, isNew = false }: SecretRequest): Promise<string> {
  const given = process.env[variable];
  if (given) return given;
  if (!process.stdin.isTTY) {
    throw new TrustdeskError('PASSPHRASE_UNUSABLE', `There is no passphrase for ${what}.`, {
      remedy: `Run the command in a terminal, or set ${variable}.`,
    });
  }
  const askHidden = (question: string): Promise<string> => ask(question, { hidden: true });
  if (!isNew) return askHidden(`The passphrase of ${what}:`);
  return askNewPassphrase(askHidden, what);
}
