import type { WebSocket } from 'ws';
import type { Login } from './login/login';
import type { LoginContext } from './login/login-context';

interface Watch {
  login: Login;
  told?: string;
}

const SOCKETS_PER_LOGIN = 8;
export const POLICY_VIOLATION = 1008;

/** The pages that wait on this replica. One query tells of all their logins, whichever replica took the answers. */
export class Watchers {
  readonly #watches = new Map<WebSocket, Watch>();
  readonly #counts = new Map<string, number>();

  constructor(private readonly logins: LoginContext['logins']) {}

  add(socket: WebSocket, login: Login): void {
    if (socket.readyState !== socket.OPEN) return;
    if (this.#count(login, 0) >= SOCKETS_PER_LOGIN) return socket.close(POLICY_VIOLATION, 'too_many_watchers');
    this.#count(login, 1);
    this.#watches.set(socket, { login });
    socket.once('close', () => {
      this.#watches.delete(socket);
      this.#count(login, -1);
    });
    socket.send(JSON.stringify({ type: 'session' }));
  }

  /** Never rejects: while the database is away, pages go on waiting. */
  async look(): Promise<void> {
    const watches = [...this.#watches];
    if (watches.length === 0) return;
    const outcomes = await this.logins.outcomes(watches.map(([, { login }]) => login)).catch(() => undefined);
    if (!outcomes) return;
    for (const [socket, watch] of watches) {
      const outcome = outcomes.get(watch.login.nonce);
      if (outcome === null || socket.readyState !== socket.OPEN) continue;
      const message = JSON.stringify(outcome ?? { type: 'expired' });
      if (message !== watch.told) socket.send((watch.told = message));
      if (outcome?.type !== 'refused') socket.close(1000);
    }
  }

  #count({ nonce }: Login, change: number): number {
    const count = (this.#counts.get(nonce) ?? 0) + change;
    if (count > 0) this.#counts.set(nonce, count);
    else this.#counts.delete(nonce);
    return count;
  }
}
