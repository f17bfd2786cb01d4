import type { ErrorTable } from './definition';

export const keysErrors = {
  IDENTITY_UNKNOWN: { kind: 'input', remedy: 'See the names with `trustdesk identity list`, and check the network.' },
  IDENTITY_EXISTS: { kind: 'refused', remedy: 'Choose another name. The existing identity has not been changed.' },
  IDENTITY_NAME_INVALID: {
    kind: 'input',
    remedy: 'Use up to 64 letters, digits, hyphens, underscores and dots, starting with a letter or a digit.',
  },
  PARTY_UNKNOWN: { kind: 'input', remedy: "Give an identity's name, a whole DID, or the path of a card." },
  CARD_INVALID: { kind: 'input', remedy: 'Ask the sender to export the card again (`trustdesk identity export`).' },
  SEAL_NOT_OURS: { kind: 'refused', remedy: 'Open it as the identity whose card the sender used.' },
  SEAL_DAMAGED: { kind: 'input', remedy: 'Ask the sender for the file again.' },
  KEY_UNSUITABLE: { kind: 'refused', remedy: 'Use an identity that has such a key, or add one to this identity.' },
  KEY_MISSING: { kind: 'refused', remedy: 'Restore the key with `trustdesk backup restore`, or import it again.' },
  KEY_DAMAGED: {
    kind: 'refused',
    remedy:
      'Put the key back with `trustdesk backup restore`. If the whole vault is damaged, restore into an empty data folder.',
  },
  KEY_FORMAT_TOO_NEW: { kind: 'refused', remedy: 'Update Trustdesk to open it. It has not been changed.' },
  KEY_IMPORT_INVALID: {
    kind: 'input',
    remedy: "Give a private key as hex, JWK, PEM, an Ethereum keystore or the wallet JSON of EBSI's CLI.",
  },
  KEY_IMPORT_PASSWORD: {
    kind: 'input',
    remedy:
      "Give the file's own password. On the command line, type it at the prompt or set TRUSTDESK_IMPORT_PASSWORD.",
  },
  KEY_NOT_REGISTERED: { kind: 'refused', remedy: 'Check the DID, the selected network and the key.' },
  KEYCHAIN_UNAVAILABLE: { kind: 'unavailable', remedy: 'Start and unlock the system keychain, then try again.' },
  KEYS_LOCKED: {
    kind: 'refused',
    remedy:
      'Unlock the keys with their passphrase. On the command line, type it at the prompt or set TRUSTDESK_PASSPHRASE.',
  },
  VAULT_NEEDED: {
    kind: 'refused',
    remedy:
      'Choose a passphrase for the encrypted vault. On the command line, type it at the prompt or set TRUSTDESK_PASSPHRASE.',
  },
  VAULT_EXISTS: { kind: 'refused', remedy: 'Unlock it with its own passphrase.' },
  PASSPHRASE_WRONG: { kind: 'refused', remedy: 'Check the passphrase, then try again. Nothing has been changed.' },
  PASSPHRASE_UNUSABLE: {
    kind: 'input',
    remedy: 'Choose a passphrase of at least 8 characters. Several words are best.',
  },
  TOKEN_URI_INVALID: {
    kind: 'input',
    remedy:
      "Write it as 'pkcs11:token=LABEL?module-path=LIBRARY', or choose a token from `trustdesk token list`. On the command line, keep the quotes.",
  },
  TOKEN_SUPPORT_MISSING: {
    kind: 'unavailable',
    remedy: 'Install a C++ compiler, make and Python, then install Trustdesk again, so that pkcs11js is built.',
  },
  TOKEN_LIBRARY_UNUSABLE: {
    kind: 'unavailable',
    remedy:
      "Check module-path, and the library's own settings. If it has moved, import the key again with `trustdesk identity import NAME URI`.",
  },
  TOKEN_MISSING: { kind: 'unavailable', remedy: 'Plug the token in, then try again. A job goes on where it stopped.' },
  TOKEN_FAILED: {
    kind: 'unavailable',
    remedy: 'Plug the token in again and retry, or look the code up in its manual.',
  },
  TOKEN_PIN_NEEDED: {
    kind: 'refused',
    remedy: 'Give the PIN. On the command line, type it at the prompt, or use pin-source or TRUSTDESK_PKCS11_PIN.',
  },
  TOKEN_PIN_WRONG: { kind: 'refused', remedy: 'Check the PIN before you try again: a few wrong ones lock a token.' },
  TOKEN_PIN_LOCKED: {
    kind: 'refused',
    remedy: "Have its security officer unblock it, with the PUK and the maker's tool.",
  },
  TOKEN_KEY_MISSING: {
    kind: 'refused',
    remedy:
      'If the key is on another token now, import it with `trustdesk identity import NAME URI`. If it is gone, replace it.',
  },
  TOKEN_KEY_UNSUPPORTED: {
    kind: 'input',
    remedy: 'Use secp256k1 for a control key, and P-256 (ES256) to sign credentials or open invitations.',
  },
  BACKUP_INVALID: {
    kind: 'input',
    remedy: 'Use a whole, unchanged backup, as it was made with `trustdesk backup create`.',
  },
  RESTORE_WOULD_OVERWRITE: {
    kind: 'refused',
    remedy:
      'Choose to set this workspace aside (--replace). On the command line, you can also restore into a new TRUSTDESK_HOME.',
  },
} as const satisfies ErrorTable;
