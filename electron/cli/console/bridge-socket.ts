import type { WebSocket } from 'ws';
import { z } from 'zod';
import type { ToPage } from '@shared/loopback';
import type { ConsoleSession } from '@wiring/console-session';

const Message = z.looseObject({ type: z.enum(['call', 'cancel']), id: z.string() });
const POLICY_VIOLATION = 1008;

function readMessage(text: string): z.infer<typeof Message> | undefined {
  try {
    return Message.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

/** A call goes on when its page closes: an approved job should not stop halfway because of a reload. */
export function serveBridge(socket: WebSocket, session: ConsoleSession): void {
  const send = (message: ToPage): void => socket.send(JSON.stringify(message), () => undefined);
  socket.once(
    'close',
    session.subscribe((event) => send({ type: 'event', event })),
  );
  socket.on('message', (data) => {
    const message = readMessage(data.toString());
    if (!message) return socket.close(POLICY_VIOLATION);
    if (message.type === 'cancel') return session.cancel(message.id);
    void session
      .call(message, (id, progress) => send({ type: 'progress', id, progress }))
      .then((reply) => send({ type: 'reply', id: message.id, reply }));
  });
}
