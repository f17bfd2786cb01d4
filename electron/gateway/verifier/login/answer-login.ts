import { withQuery } from '@app/gateway/urls';
import { askConfigured } from '@app/workspace/operator-http';
import { messageOf } from '@shared/errors/index';
import { requireService } from './clients';
import { issueCode } from './grants';
import { admit } from './judge';
import type { Login, LoginOutcome } from './login';
import type { LoginContext } from './login-context';
import { recordUnanswered } from './record-attempt';
import { Refusal } from './refusal';

/** Where the wallet is to go next, if anywhere, and how it is told. */
export type WalletReply = { redirectUrl: string; by: 'redirect' | 'json' } | undefined;

const noLogin = () => new Refusal('no_such_session', 'This login has expired, was answered already, or never began.');

async function requireOpenLogin({ logins }: LoginContext, state: string): Promise<Login> {
  const found = await logins.find(state);
  if (!found || found.answered) throw noLogin();
  return found.login;
}

function tellPage({ logins, context }: LoginContext, login: Login, message: string): Promise<void> {
  return logins.note(login, { type: 'refused', at: context.now().getTime(), message });
}

export async function requestOf({ logins }: LoginContext, state: string): Promise<string> {
  const found = await logins.find(state);
  if (found?.login.request && !found.answered) return found.login.request;
  throw new Refusal('no_session', 'No login is waiting with this state.');
}

export async function noteDeclined(loginContext: LoginContext, state: string): Promise<void> {
  const login = await requireOpenLogin(loginContext, state);
  recordUnanswered(loginContext, login, 'login_declined', loginContext.context.now());
  await tellPage(loginContext, login, 'The wallet shared nothing.');
}

async function callBack({ context, logins }: LoginContext, login: Login, url: string): Promise<void> {
  const fault = await askConfigured(context, { url }).then(
    ({ status }) => (status >= 400 ? `It answered HTTP ${status}.` : undefined),
    messageOf,
  );
  await logins.settle(login, fault ? undefined : { type: 'completed' });
  if (fault) throw new Refusal('callback_failed', `The application could not be told of the login. ${fault}`);
}

/** A refused answer leaves the login open: anyone who sees the QR code can send one, and the person may try another. */
export async function answerLogin(loginContext: LoginContext, state: string, token: string): Promise<WalletReply> {
  const login = await requireOpenLogin(loginContext, state);
  const { flow, scopes, nonce, tokenNonce } = login;
  const service = await requireService(loginContext, login.service);
  const audiences = [login.audience, loginContext.identity.id];
  const admission = await admit(loginContext, { token, service, scopes, flow, audiences, nonce }).catch(
    async (error: unknown) => {
      if (error instanceof Refusal) await tellPage(loginContext, login, error.plainReason);
      throw error;
    },
  );

  const code = await issueCode(loginContext, login, admission);
  const redirectUrl = withQuery(login.redirectUri, {
    state,
    code,
    nonce: flow === 'same-device' ? tokenNonce : undefined,
  });
  const outcome: LoginOutcome | null = flow === 'cross-device' ? { type: 'authenticated', redirectUrl } : null;
  const keptUntil = loginContext.context.now().getTime() + loginContext.settings.sessionExpiry * 1000;
  // The code of an answer that loses this race is never told to anyone.
  if (!(await loginContext.logins.close(login, outcome, keptUntil))) throw noLogin();
  if (flow === 'callback') await callBack(loginContext, login, redirectUrl);
  return flow === 'same-device' ? { redirectUrl, by: service.sameDeviceAnswer ?? 'redirect' } : undefined;
}
