import { z } from 'zod';
import { TrustdeskError } from '@shared/errors/index';
import { parseJson } from '@trust/json';
import { decrypt, Derivation, deriveKey, encrypt, newDerivation } from './encryption';
import { fingerprintOf } from './fingerprint';
import { parseRecord } from './key-files';
import { decodeKey } from './key-store';
import { PrivateKey } from './private-key';
import { encodeKey } from './secrets';

const FORMAT = 'trustdesk-recovery-key';

const Envelope = z.object({ format: z.literal(FORMAT) });
const RecoveryFile = z.object({ did: z.string(), name: z.string(), derivation: Derivation, box: z.base64url() });

type Owner = { did: string; name: string };

const labelOf = ({ did, name }: Owner): string => JSON.stringify([FORMAT, did, name]);

/** A new control key, which exists nowhere but in the text that this gives. */
export async function newRecoveryFile({ did, name }: Owner, passphrase: string): Promise<string> {
  const derivation = newDerivation(passphrase);
  const key = PrivateKey.generate('ES256K');
  const box = encrypt(await deriveKey(passphrase, derivation), Buffer.from(encodeKey(key)), labelOf({ did, name }));
  const fingerprint = fingerprintOf(key.publicJwk);
  const file = { format: FORMAT, version: 1, did, name, fingerprint, derivation, box: box.toString('base64url') };
  return `${JSON.stringify(file, null, 2)}\n`;
}

export async function openRecoveryFile(text: string, what: string, passphrase: string) {
  if (!Envelope.safeParse(parseJson(text)).success) {
    const fault = text.includes(FORMAT) ? 'is cut off or damaged' : 'is not a recovery key';
    throw new TrustdeskError('KEY_IMPORT_INVALID', `${what} ${fault}.`, {
      remedy: 'Use the file that was made with `trustdesk recovery create`.',
    });
  }
  const { derivation, box, ...owner } = parseRecord(RecoveryFile, text, what);
  const plain = decrypt(await deriveKey(passphrase, derivation), Buffer.from(box, 'base64url'), labelOf(owner));
  if (!plain) throw new TrustdeskError('PASSPHRASE_WRONG', `That passphrase does not open ${what}, or it was changed.`);
  return { ...owner, key: decodeKey(plain.toString(), what) };
}
