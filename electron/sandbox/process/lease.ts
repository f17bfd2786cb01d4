import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { TrustdeskError, type ErrorBody } from '@shared/errors/index';
import { HOST, type Instance } from './instance';
import { FOREGROUND_HEADER, INSTANCE_HEADER, LEASE_PATH, OTHER_LEASES_HEADER, PID_HEADER } from './protocol';

// Long enough for the daemon to open its ledger on a busy machine.
const GREETING_TIMEOUT_MS = 30_000;

/** An open connection that keeps the sandbox from its idle exit. The system closes it when its holder dies. */
export interface Lease {
  pid: number;
  /** How many leases were held when this one was taken. */
  others: number;
  ended: Promise<void>;
  /** As `ended`, but keeps this process alive until then. */
  wait(): Promise<void>;
  release(): void;
}

// A socket that must not keep this process alive, which undici has no way to say.
/** `nobody`: nothing listens on the port. `stranger`: something does, but it is not this sandbox. */
export function takeLease(instance: Instance, { foreground = false } = {}): Promise<Lease | 'nobody' | 'stranger'> {
  return new Promise((resolve, reject) => {
    const headers = foreground ? { [FOREGROUND_HEADER]: '1' } : {};
    const call = request({ host: HOST, port: instance.port, path: LEASE_PATH, agent: false, headers });
    const silence = setTimeout(() => giveUp(), GREETING_TIMEOUT_MS);
    const giveUp = (): void => {
      resolve('stranger');
      call.destroy();
    };
    call.on('close', () => clearTimeout(silence));
    call.on('error', (error: NodeJS.ErrnoException) => resolve(error.code?.startsWith('HPE') ? 'stranger' : 'nobody'));
    call.on('response', (response) => {
      clearTimeout(silence);
      if (response.headers[INSTANCE_HEADER] !== instance.id) return giveUp();
      if (response.statusCode !== 200) {
        text(response)
          .then((body) => reject(TrustdeskError.fromJSON(JSON.parse(body) as ErrorBody)))
          .catch(() => resolve('nobody'));
        return;
      }
      response.on('error', () => undefined).resume();
      const socket = response.socket.unref();
      const ended = new Promise<void>((done) => response.once('close', done));
      resolve({
        pid: Number(response.headers[PID_HEADER]),
        others: Number(response.headers[OTHER_LEASES_HEADER]),
        ended,
        wait() {
          socket.ref();
          return ended;
        },
        release: () => void call.destroy(),
      });
    });
    call.end();
  });
}
