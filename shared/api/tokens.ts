import type { TokenKeyView, TokenView } from '../tokens';
import { Passphrase, TokenUri } from './identities';
import { NoInput, operation } from './operation';

export const tokensApi = {
  /** Asks the libraries that are installed in their usual places, or that this workspace uses. */
  'tokens.list': operation('read', NoInput).returns<{ tokens: TokenView[]; problems: string[] }>(),
  'tokens.keys': operation('read', { uri: TokenUri }).returns<TokenKeyView[]>(),
  /** The token whose PIN the last TOKEN_PIN_NEEDED was about. */
  'tokens.awaited': operation('read', NoInput).returns<Pick<TokenView, 'label' | 'uri'> | null>(),
  'tokens.unlock': operation('write', { uri: TokenUri, pin: Passphrase }).returns<null>(),
};
