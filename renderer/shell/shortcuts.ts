export const PALETTE_KEYS = navigator.userAgent.includes('Mac') ? '⌘ K' : 'Ctrl K';

export const SHORTCUTS = [
  { keys: [PALETTE_KEYS], does: 'Find a command, an organisation, a DID or a hash' },
  { keys: ['/'], does: 'Filter the list on this screen' },
  { keys: ['↑', '↓', 'Home', 'End'], does: 'Move in a list' },
  { keys: ['←', '→'], does: 'Fold or unfold a branch of the tree' },
  { keys: ['Enter'], does: 'Open the row' },
  { keys: ['Esc'], does: 'Close a dialog' },
  { keys: ['?'], does: 'List these keys' },
];
