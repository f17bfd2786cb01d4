import type { ErrorTable } from './definition';

export const mirrorErrors = {
  SYNC_INCOMPLETE: {
    kind: 'unavailable',
    remedy: 'Run the sync again. What the mirror held before is intact.',
  },
  MIRROR_EMPTY: { kind: 'unavailable', remedy: 'Sync first (`trustdesk sync`), or open a snapshot.' },
  MIRROR_CORRUPT: {
    kind: 'refused',
    remedy:
      'Rebuild the mirror (`trustdesk sync --rebuild`). Keys, jobs, names and notes are kept elsewhere and are not touched.',
  },
  SNAPSHOT_UNREADABLE: {
    kind: 'input',
    remedy: 'Choose a snapshot that was exported with `trustdesk snapshot export`.',
  },
  SNAPSHOT_CUT_OFF: { kind: 'input', remedy: 'Copy or download the file again.' },
  SNAPSHOT_ALTERED: { kind: 'input', remedy: 'Do not rely on this file. Ask its author for a new copy.' },
  SNAPSHOT_TOO_LARGE: { kind: 'input', remedy: 'Ask its author how it was made, or sync the network yourself.' },
  SNAPSHOT_TOO_NEW: { kind: 'input', remedy: 'Update Trustdesk to open this snapshot.' },
  SNAPSHOT_NOT_OPEN: { kind: 'input', remedy: 'Open the snapshot file again.' },
  REGISTRY_WORK_STOPPED: { kind: 'unavailable', remedy: 'Nothing was lost. Free some memory and try again.' },
  AUDIT_NOT_HELD: { kind: 'input', remedy: 'Run the audit again.' },
} as const satisfies ErrorTable;
