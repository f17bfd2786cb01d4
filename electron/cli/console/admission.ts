import type { IncomingMessage } from 'node:http';
import { sameSecret } from '@app/workspace/same-secret';
import { SOCKET_PROTOCOL } from '@shared/loopback';

/** Host keeps out a name that was pointed at 127.0.0.1; Origin keeps out every other page in the browser. */
export function isFromOwnPage({ headers: { host, origin }, socket }: IncomingMessage): boolean {
  const ownHosts = [`127.0.0.1:${socket.localPort}`, `localhost:${socket.localPort}`];
  return ownHosts.includes(host ?? '') && (origin === undefined || origin === `http://${host}`);
}

/** The token keeps out the other programs and accounts on this computer. */
export function hasToken({ headers }: IncomingMessage, token: string): boolean {
  const [protocol, fromSocket] = headers['sec-websocket-protocol']?.split(/, */) ?? [];
  const given = protocol === SOCKET_PROTOCOL ? fromSocket : headers.authorization?.replace(/^Bearer /, '');
  return sameSecret(given ?? '', token);
}
