import type { Hooks } from '@app/workspace/hooks';
import { findAction } from './actions';

const AFTER_WRITE = [
  () => import('@app/timestamps/cases/after-write'),
  () => import('@app/governance/invitations/after-write'),
  () => import('@app/mirror/sync/after-write'),
  () => import('@app/timestamps/after-write'),
];

export const hooks: Hooks = {
  findAction,
  async afterIntent(...write) {
    for (const load of AFTER_WRITE) await (await load()).afterIntent(...write);
  },
  clearJob: async (...job) => (await import('@app/governance/approvals/clearance')).clearJob(...job),
  journalAnchors: async (...query) => (await import('@app/timestamps/journal-anchors')).journalAnchors(...query),
  didToTrust: async (...party) => (await import('@app/signing/identities/did-to-trust')).didToTrust(...party),
  ensureDemo: async (context, task) => (await import('@app/admin/demo/demo')).ensureDemo(context, task),
};
