import type { Handlers } from '@app/workspace/context';
import { fingerprintOf } from '@keys/fingerprint';
import type { tokensApi } from '@shared/api/tokens';
import { messageOf } from '@shared/errors/index';
import { lockWhenIdle } from './key-status';
import { holderOf } from './new-keys';
import { assertMayUseToken, knownLibraries } from './token-libraries';
import { workspaceKeyring } from './workspace-keyring';

export const handlers: Handlers<typeof tokensApi> = {
  async 'tokens.list'(context) {
    const { tokens } = workspaceKeyring(context);
    const lists = await Promise.allSettled(knownLibraries(context).map((library) => tokens.list(library)));
    return {
      tokens: lists.flatMap((list) => ('value' in list ? list.value : [])),
      problems: [...new Set(lists.flatMap((list) => ('reason' in list ? messageOf(list.reason) : [])))],
    };
  },
  async 'tokens.keys'(context, { uri }) {
    assertMayUseToken(context, uri);
    return (await workspaceKeyring(context).unlockedTokens().find(uri)).map((key) => ({
      uri: key.uri,
      fingerprint: fingerprintOf(key.publicJwk),
      algorithm: key.algorithm,
      usedBy: holderOf(context, key)?.name,
    }));
  },
  'tokens.awaited': (context) => workspaceKeyring(context).tokens.awaited ?? null,
  async 'tokens.unlock'(context, { uri, pin }) {
    assertMayUseToken(context, uri);
    await workspaceKeyring(context).unlockedTokens().unlock(uri, pin);
    await lockWhenIdle(context);
  },
};
