import type { Bridge } from '@shared/bridge';
import { createLoopbackBridge } from './loopback';

declare global {
  interface Window {
    /** Set by the preload script in the desktop window. */
    trustdesk?: Bridge;
  }
}

export const bridge: Bridge = window.trustdesk ?? createLoopbackBridge();
