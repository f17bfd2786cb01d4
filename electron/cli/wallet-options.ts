import type { Command } from 'commander';
import { readKeyFile } from '@app/verify/key-file';
import { readAnchorFile, withAnchors } from '@app/verify/policies/anchors';
import { readWalletRequest, type StatedRequest } from '@app/verify/wallet-request';
import type { TrustPolicy } from '@shared/policy';
import type { WalletRequest } from '@trust/verifier-options';
import { nonEmpty, repeatable } from './arguments';

export interface WalletOptions extends StatedRequest {
  trustAnchor?: string[];
  decryptKey?: string;
}

export function addWalletOptions(command: Command): void {
  command
    .option('--trust-anchor <pem>', 'a file of certificates that vouch for signers; may be repeated', repeatable)
    .option('--response-uri <url>', "for an mdoc: the request's response_uri", nonEmpty)
    .option('--origin <origin>', 'the page that asked through the Digital Credentials API', nonEmpty)
    .option('--decrypt-key <file>', "the verifier's private key, for an encrypted response or an mdoc's MAC", nonEmpty)
    .option('--key-thumbprint <digest>', "for an mdoc that is already decrypted: that key's thumbprint", nonEmpty)
    .option('--session-transcript <hex>', 'for an mdoc that was shown to a reader', nonEmpty)
    .option('--encryption-info <base64url>', 'for an mdoc: from a request of ISO 18013-7, Annex C', nonEmpty);
}

export async function walletRequestOf(options: WalletOptions): Promise<WalletRequest | undefined> {
  const { responseUri, origin, keyThumbprint, sessionTranscript, encryptionInfo, decryptKey } = options;
  if (!(responseUri ?? origin ?? keyThumbprint ?? sessionTranscript ?? encryptionInfo ?? decryptKey)) return undefined;
  return { ...readWalletRequest(options), decryptKeys: decryptKey ? await readKeyFile(decryptKey) : undefined };
}

export async function withAnchorFiles(
  policy: TrustPolicy | undefined,
  { trustAnchor: files }: WalletOptions,
): Promise<TrustPolicy | undefined> {
  if (!files) return policy;
  const anchors = await Promise.all(files.map((file) => readAnchorFile(file)));
  return withAnchors(policy, anchors.flat());
}
