import { z } from 'zod';
import type { NetworkProfile } from '../network';
import { NoInput, operation } from './operation';

export interface SystemInfo {
  version: string;
  home: string;
  network: NetworkProfile;
}

const Purpose = z.enum(['govern', 'audit', 'support', 'gateway']);
export type Purpose = z.infer<typeof Purpose>;

/** What the console remembers. The purposes hold on every network, and the rest on one. */
const Preferences = z.strictObject({
  purposes: z.array(Purpose).max(4).optional(),
  actingAs: z.string().max(200).optional(),
  hidesTour: z.boolean().optional(),
});
export type Preferences = z.infer<typeof Preferences>;

export const systemApi = {
  'system.preferences': operation('read', NoInput).returns<Preferences>(),
  /** A missing field is left as it is. */
  'system.prefer': operation('write', Preferences).returns<null>(),
  'system.info': operation('read', NoInput).returns<SystemInfo>(),
};
