import { z } from 'zod';
import type { NetworkProfile } from '../network';
import { NoInput, operation, type FileHandle } from './operation';
import { viewFields } from './registry';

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
  /** The path of the page that was open last. */
  page: z.string().max(3000).optional(),
  viewpoint: z.strictObject(viewFields).optional(),
});
export type Preferences = z.infer<typeof Preferences>;

export const systemApi = {
  'system.preferences': operation('read', NoInput).returns<Preferences>(),
  /** A missing field is left as it is. */
  'system.prefer': operation('remember', Preferences).returns<null>(),
  /** A list as the console shows it, as a CSV file. The first row is the heading. */
  'system.exportTable': operation('read', {
    name: z.string().regex(/^[a-z-]{1,60}$/),
    rows: z.array(z.array(z.string())),
  }).returns<FileHandle>(),
  'system.info': operation('read', NoInput).returns<SystemInfo>(),
};
