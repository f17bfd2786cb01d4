import { setImmediate as letOthersRun } from 'node:timers/promises';
import type { Context } from '@app/workspace/context';
import type { ActionRun } from '@app/workspace/steps';
import { signCredential } from '@trust/create/credential';
import { decodeJws } from '@trust/jws/decode';
import type { JsonObject } from '@trust/records';
import { signWithKeyInUse } from '../documents/own-document';
import { credentialStore, isoNow } from '../status/register';

/** Each keeps its id, claims, term and status entry. Only `issued` moves, since the new key did not exist before. */
export async function signCredentialsAgain(
  context: Context,
  { issuer, ids }: { issuer: string; ids: string[] },
  { why }: ActionRun,
): Promise<void> {
  const store = credentialStore(context);
  const tokens = await signWithKeyInUse(context, issuer, why, async (signer) => {
    const signed: { id: string; token: string }[] = [];
    for (const { id, token, state } of ids.flatMap((id) => store.find(id) ?? [])) {
      const { header, payload } = decodeJws(token);
      if (header.kid === signer.kid || payload.iss !== issuer || state === 'revoked') continue;
      signed.push({
        id,
        token: await signCredential(signer, { ...(payload.vc as JsonObject), issued: isoNow(context) }),
      });
      await letOthersRun();
    }
    return signed;
  });
  store.replaceTokens(tokens);
}
