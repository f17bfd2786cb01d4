import { messageOf } from '@shared/errors/index';
import { askConfigured } from '../operator-http';
import { withQuery } from '../urls';
import { requireService } from './clients';
import { issueCode } from './grants';
import { admit } from './judge';
import type { Login, LoginOutcome } from './login';
import type { LoginDesk } from './login-desk';
import { Refusal } from './refusal';

/** Where the wallet is to go next, if anywhere, and how it is told. */
export type WalletReply = { redirectUrl: string; by: 'redirect' | 'json' } | undefined;

const noLogin = () => new Refusal('no_such_session', 'This login has expired, was answered already, or never began.');

async function requireOpenLogin({ logins }: LoginDesk, state: string): Promise<Login> {
  const found = await logins.find(state);
  if (!found || found.answered) throw noLogin();
  return found.login;
}

function tellPage({ logins, context }: LoginDesk, login: Login, message: string): Promise<void> {
  return logins.note(login, { type: 'refused', at: context.now().getTime(), message });
}

export async function requestOf({ logins }: LoginDesk, state: string): Promise<string> {
  const found = await logins.find(state);
  if (found?.login.request && !found.answered) return found.login.request;
  throw new Refusal('no_session', 'No login is waiting with this state.');
}

export async function noteDeclined(desk: LoginDesk, state: string): Promise<void> {
  await tellPage(desk, await requireOpenLogin(desk, state), 'The wallet shared nothing.');
}

async function callBack({ context, logins }: LoginDesk, login: Login, url: string): Promise<void> {
  const fault = await askConfigured(context, { url }).then(
    ({ status }) => (status >= 400 ? `It answered HTTP ${status}.` : undefined),
    messageOf,
  );
  await logins.settle(login, fault ? undefined : { type: 'completed' });
  if (fault) throw new Refusal('callback_failed', `The application could not be told of the login. ${fault}`);
}

/** A refused answer leaves the login open: anyone who sees the QR code can send one, and the person may try another. */
export async function answerLogin(desk: LoginDesk, state: string, token: string): Promise<WalletReply> {
  const login = await requireOpenLogin(desk, state);
  const { flow, scopes, nonce, tokenNonce } = login;
  const service = await requireService(desk, login.service);
  const audiences = [login.audience, desk.identity.id];
  const admission = await admit(desk, { token, service, scopes, flow, audiences, nonce }).catch(
    async (error: unknown) => {
      if (error instanceof Refusal) await tellPage(desk, login, error.plainReason);
      throw error;
    },
  );

  const code = await issueCode(desk, login, admission);
  const redirectUrl = withQuery(login.redirectUri, {
    state,
    code,
    nonce: flow === 'same-device' ? tokenNonce : undefined,
  });
  const outcome: LoginOutcome | null = flow === 'cross-device' ? { type: 'authenticated', redirectUrl } : null;
  // The code of an answer that loses this race is never told to anyone.
  if (!(await desk.logins.close(login, outcome, desk.context.now().getTime() + desk.settings.sessionExpiry * 1000))) {
    throw noLogin();
  }
  if (flow === 'callback') await callBack(desk, login, redirectUrl);
  return flow === 'same-device' ? { redirectUrl, by: service.sameDeviceAnswer ?? 'redirect' } : undefined;
}
