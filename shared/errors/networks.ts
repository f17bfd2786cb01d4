import type { ErrorTable } from './definition';

export const networksErrors = {
  NODE_LIST_REFUSED: {
    kind: 'unavailable',
    remedy: "Try again later, and check this computer's clock. To use one node that you trust, add it as a network.",
  },
} as const satisfies ErrorTable;
