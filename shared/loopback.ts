import type { Call, Reply } from './bridge';
import type { AppEvent } from './events';
import type { Progress } from './progress';

/** The messages between a browser and `trustdesk open`. */
export type ToHost = ({ type: 'call' } & Call) | { type: 'cancel'; id: string };

export type ToPage =
  | { type: 'reply'; id: string; reply: Reply }
  | { type: 'progress'; id: string; progress: Progress }
  | { type: 'event'; event: AppEvent };

export const SOCKET_PATH = '/bridge';
export const FILES_PATH = '/files';

/** A browser cannot give a WebSocket a header, so the token travels as the protocol after this one. */
export const SOCKET_PROTOCOL = 'trustdesk';
