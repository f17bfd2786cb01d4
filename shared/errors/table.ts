/**
 * `input`: a wrong call or unreadable input. `refused`: understood, but not done.
 * `unavailable`: something needed did not answer, so trying again may help.
 */
export type ErrorKind = 'input' | 'refused' | 'unavailable';

const ofKind = (kind: ErrorKind) => (remedy: string) => ({ kind, remedy });
const [input, refused, unavailable] = [ofKind('input'), ofKind('refused'), ofKind('unavailable')];

const PROPOSE_AGAIN = 'If it is still wanted, propose it again.';

/** Every error code, with its usual remedy. */
export const errorTables = {
  // Any command
  INVALID_INPUT: input('Correct the value, then try again.'),
  FILE_UNREADABLE: input('Check the path and your permission to read the file.'),
  FILE_UNWRITABLE: input('Choose a folder that exists and that you may write to.'),
  LIMIT_EXCEEDED: input('Split the input into smaller parts.'),
  NOT_CONFIRMED: refused('Confirm it. On the command line, answer yes in a terminal, or add --yes.'),
  CANCELLED: refused('Start again when you are ready.'),
  DISK_FULL: refused('Free some disk space, then try again. What was saved before is intact.'),
  DATABASE_TOO_NEW: refused('Update Trustdesk to open this data. It has not been changed.'),
  DATABASE_READ_ONLY: refused(
    'Give your account write access to the data folder. On the command line, TRUSTDESK_HOME may name a copy of it.',
  ),
  DATABASE_CORRUPT: refused(
    'Restore the workspace from its backup with `trustdesk backup restore`. On the command line, `trustdesk doctor` says which file is damaged.',
  ),
  DATABASE_BUSY: unavailable('Wait for the other Trustdesk process to finish, then try again.'),
  WORKER_DIED: unavailable('Try again. If it recurs, free some memory or use a smaller input.'),
  CONSOLE_DISCONNECTED: unavailable('Start Trustdesk again, and open the address that it prints.'),
  INTERNAL: unavailable(
    'Try again. If it recurs, report it with this message. On the command line, add the output of `trustdesk doctor`.',
  ),

  // Tokens and policies
  TOKEN_MALFORMED: input('Ask for the token again, as a file, so that nothing is cut off.'),
  NO_TOKEN: input('Ask for the token itself, as a file.'),
  TOO_MANY_TOKENS: input('Verify it as a batch.'),
  DID_MALFORMED: input('Check that the whole DID was copied.'),
  DID_METHOD_UNSUPPORTED: input('Use a did:ebsi, did:key or did:jwk with a supported key type.'),
  STATUS_LIST_INVALID: refused('Have the issuer publish the status list again.'),
  SCHEMA_UNUSABLE: input('Use a JSON Schema of draft 2020-12 or draft-07.'),
  HOST_NOT_ALLOWED: refused('Allow the host, if you are willing to be seen by it.'),
  HOST_REFUSED: refused('Use an https address on a public host, or configure its whole origin.'),
  HOST_UNAVAILABLE: unavailable('Check the address and your connection, then try again.'),
  TRUST_LIST_MALFORMED: input('Give the list as it was published: signed XML, or a JWS.'),
  TRUST_LIST_UNTRUSTED: refused(
    "Pin the list's signer, from a source other than the list itself, or add the list of lists that names it.",
  ),
  TRUST_LIST_ROLLBACK: refused('Give the newest issue of the list. The stored one was kept.'),
  TRUST_LIST_EXISTS: refused('Update that list, or remove it first.'),
  TRUST_LIST_NOT_FOUND: input('See the lists with `trustdesk trust-list list`.'),
  POLICY_EXISTS: refused('Choose another name, or change the existing policy (--replace).'),
  POLICY_NOT_FOUND: input('See the policies with `trustdesk policy list`.'),

  // Keys and identities
  IDENTITY_UNKNOWN: input('See the names with `trustdesk identity list`, and check the network.'),
  IDENTITY_EXISTS: refused('Choose another name. The existing identity has not been changed.'),
  IDENTITY_NAME_INVALID: input(
    'Use up to 64 letters, digits, hyphens, underscores and dots, starting with a letter or a digit.',
  ),
  PARTY_UNKNOWN: input("Give an identity's name, a whole DID, or the path of a card."),
  CARD_INVALID: input('Ask the sender to export the card again (`trustdesk identity export`).'),
  SEAL_NOT_OURS: refused('Open it as the identity whose card the sender used.'),
  SEAL_DAMAGED: input('Ask the sender for the file again.'),
  KEY_UNSUITABLE: refused('Use an identity that has such a key, or add one to this identity.'),
  KEY_MISSING: refused('Restore the key with `trustdesk backup restore`, or import it again.'),
  KEY_DAMAGED: refused(
    'Put the key back with `trustdesk backup restore`. If the whole vault is damaged, restore into an empty data folder.',
  ),
  KEY_FORMAT_TOO_NEW: refused('Update Trustdesk to open it. It has not been changed.'),
  KEY_IMPORT_INVALID: input(
    "Give a private key as hex, JWK, PEM, an Ethereum keystore or the wallet JSON of EBSI's CLI.",
  ),
  KEY_IMPORT_PASSWORD: input(
    "Give the file's own password. On the command line, type it at the prompt or set TRUSTDESK_IMPORT_PASSWORD.",
  ),
  KEY_NOT_REGISTERED: refused('Check the DID, the selected network and the key.'),
  KEYCHAIN_UNAVAILABLE: unavailable('Start and unlock the system keychain, then try again.'),
  KEYS_LOCKED: refused(
    'Unlock the keys with their passphrase. On the command line, type it at the prompt or set TRUSTDESK_PASSPHRASE.',
  ),
  VAULT_NEEDED: refused(
    'Choose a passphrase for the encrypted vault. On the command line, type it at the prompt or set TRUSTDESK_PASSPHRASE.',
  ),
  VAULT_EXISTS: refused('Unlock it with its own passphrase.'),
  PASSPHRASE_WRONG: refused('Check the passphrase, then try again. Nothing has been changed.'),
  PASSPHRASE_UNUSABLE: input('Choose a passphrase of at least 8 characters. Several words are best.'),
  TOKEN_URI_INVALID: input(
    "Write it as 'pkcs11:token=LABEL?module-path=LIBRARY', or choose a token from `trustdesk token list`. On the command line, keep the quotes.",
  ),
  TOKEN_SUPPORT_MISSING: unavailable(
    'Install a C++ compiler, make and Python, then install Trustdesk again, so that pkcs11js is built.',
  ),
  TOKEN_LIBRARY_UNUSABLE: unavailable(
    "Check module-path, and the library's own settings. If it has moved, import the key again with `trustdesk identity import NAME URI`.",
  ),
  TOKEN_MISSING: unavailable('Plug the token in, then try again. A job goes on where it stopped.'),
  TOKEN_FAILED: unavailable('Plug the token in again and retry, or look the code up in its manual.'),
  TOKEN_PIN_NEEDED: refused(
    'Give the PIN. On the command line, type it at the prompt, or use pin-source or TRUSTDESK_PKCS11_PIN.',
  ),
  TOKEN_PIN_WRONG: refused('Check the PIN before you try again: a few wrong ones lock a token.'),
  TOKEN_PIN_LOCKED: refused("Have its security officer unblock it, with the PUK and the maker's tool."),
  TOKEN_KEY_MISSING: refused(
    'If the key is on another token now, import it with `trustdesk identity import NAME URI`. If it is gone, replace it.',
  ),
  TOKEN_KEY_UNSUPPORTED: input(
    'Use secp256k1 for a control key, and P-256 (ES256) to sign credentials or open invitations.',
  ),
  BACKUP_INVALID: input('Use a whole, unchanged backup, as it was made with `trustdesk backup create`.'),
  RESTORE_WOULD_OVERWRITE: refused(
    'Choose to set this workspace aside (--replace). On the command line, you can also restore into a new TRUSTDESK_HOME.',
  ),

  // Credentials and status lists
  ISSUER_NOT_ACCREDITED: refused('Ask a TAO for an accreditation that covers the type, and accept its invitation.'),
  CLAIMS_INVALID: input('Correct the claims, then try again. Nothing was signed.'),
  CREDENTIAL_UNKNOWN: input('See the ids with `trustdesk credential list`, and check the network.'),
  STATUS_UNCHANGEABLE: refused('Issue a new credential in its place.'),
  STATUS_LIST_NEEDED: refused(
    'Set up a status list and its proxy with `trustdesk proxy add`, or issue without a status (--status none). On the command line, begin with `trustdesk status-list create --prefix URL`.',
  ),
  STATUS_LIST_NOT_HERE: input('See the lists with `trustdesk status-list list`.'),
  STATUS_LIST_UNSIGNED: refused('Sign it with `trustdesk status-list sign`.'),
  STATUS_LIST_UNREADABLE: unavailable(
    'Try again when its host answers. If the hosted copy is gone for good, sign the list without it (`trustdesk status-list sign ID --host-lost`).',
  ),
  NOT_PRESENTABLE: input('Give one or more credentials, each a whole JWT.'),
  PROXY_INVALID: input('Give an https address without a query, such as https://status.example.edu.'),
  PROXY_TEST_FAILED: refused('Host the status list at that address, then try again.'),
  PROXY_REFUSED: refused("See the issuer's proxies with `trustdesk proxy list`."),
  PROXY_IN_USE: refused(
    'Keep its address serving the lists, and add a second proxy (`trustdesk proxy add`): new credentials use that one. Remove the first once its credentials have ended.',
  ),
  SCHEMA_UNKNOWN: refused('See the schemas with `trustdesk schema list`, and check the network.'),
  SCHEMA_FILE_INVALID: input('Give a JSON Schema (2020-12 or draft-07) as a JSON object.'),
  SCHEMA_NOT_PERMITTED: refused("Ask the network's Support Office to register the schema."),

  // The trust chain
  TABLE_UNREADABLE: input('Correct the table, and save it from the spreadsheet as CSV.'),
  CHAIN_FILE_INVALID: input('Correct the file, then try again. Nothing was signed.'),
  INVITATION_UNREADABLE: input('Ask the sender for the file again, as an attachment.'),
  INVITATION_TOO_NEW: input('Update Trustdesk to open this invitation.'),
  INVITATION_UNKNOWN: input('List the invitations with `trustdesk invitation list`.'),
  INVITATION_MISDIRECTED: refused('Accept it as the identity and on the network that it is for.'),
  INVITATION_UNUSABLE: refused('Ask the accreditor for a new invitation. Nothing was signed.'),
  INVITATION_CLOSED: refused('To end an accepted accreditation, revoke it.'),
  FINGERPRINT_MISMATCH: refused(
    'Ask the organisation to read it out again. If it still differs, someone else holds the DID: revoke it.',
  ),
  GRANT_NOT_PERMITTED: refused('See what may be granted with `trustdesk chain scope --as NAME`.'),
  REVOCATION_STANDS: refused(
    'To undo it on purpose, reinstate it with `trustdesk reinstate`. On the command line, --reinstate does so too. Nothing was signed.',
  ),
  ALREADY_ACCREDITED: refused('To extend it, renew it with `trustdesk renew`.'),
  NO_SUCH_ACCREDITATION: refused('See what it holds with `trustdesk chain show DID --as NAME`.'),
  ACCREDITATION_UNCHANGEABLE: refused('See how it stands with `trustdesk chain show DID --as NAME`.'),
  STATUS_ENTRY_NEEDED: refused('Offer the accreditation again with `trustdesk reissue`.'),
  ENDING_UNSEEN: unavailable('Retry the job. If they still do not, abandon it and start again.'),
  ACCREDITATION_AMBIGUOUS: input('Choose one of them with --attribute.'),
  PARTY_AMBIGUOUS: input('Give the DID of the one that you mean.'),
  CAMPAIGN_UNKNOWN: input('List the campaigns with `trustdesk campaign list`.'),
  CHAIN_UNAVAILABLE: unavailable('Try again when the registry answers. Nothing was signed.'),

  // Teams and proposals
  APPROVALS_NEEDED: refused('Propose it, have it approved, and execute the proposal.'),
  TEAM_CHANGE_REFUSED: refused('Look at the team and its rule, and change those first.'),
  HANDOVER_FILE_INVALID: input('Use the file that the present holder made for your card.'),
  HANDOVER_UNFINISHED: refused(
    'Get the handover file from the present holder, and take it in with `trustdesk handover finish`.',
  ),
  NOT_A_MEMBER: refused("Act as one of the team's members, with that person's own key."),
  PROPOSAL_INVALID: input('Ask the proposer for the file again.'),
  PROPOSAL_UNKNOWN: input("Give the proposal's file."),
  PROPOSAL_ALTERED: refused('Do not approve it. Ask the proposer for the file again.'),
  PROPOSAL_ELSEWHERE: refused('Send the file back to the proposer, who executes it.'),
  PROPOSAL_STALE: refused(PROPOSE_AGAIN),
  PROPOSAL_CLOSED: refused(PROPOSE_AGAIN),
  RECORDS_INVALID: input('Ask your colleague for the file again.'),
  RECORDS_REFUSED: refused('If that is a colleague, add their card and merge again.'),

  // The ledger and jobs
  NETWORK_UNAVAILABLE: unavailable('Test the connection with `trustdesk network test`, then try again.'),
  REPLY_UNUSABLE: unavailable('Check with `trustdesk network test` that the base URL is that of an EBSI network.'),
  NETWORK_UNKNOWN: input('Give a name from `trustdesk network list`, or a base URL.'),
  NETWORK_EXISTS: refused('Choose another name, or remove that profile first.'),
  METHOD_UNSUPPORTED: refused('Use a network whose version of the API offers this.'),
  ACCESS_REFUSED: refused(
    "Check that the identity is registered and entitled to this, and that this computer's clock is right.",
  ),
  REQUEST_REFUSED: refused('Remove what the registry objects to and retry the job, or abandon it.'),
  TRANSACTION_ALTERED: refused(
    "Do not use this server until its operator has explained the difference. Check the network's base URL.",
  ),
  PIN_MISMATCH: refused("If the network's operator confirms the change, record it with `trustdesk network pin`."),
  TRANSACTION_REVERTED: refused('This step changed nothing. Remove the cause and retry the job, or abandon it.'),
  TRANSACTION_DROPPED: unavailable('Retry the job with `trustdesk tx retry`. That sends the same bytes again.'),
  OUTCOME_UNKNOWN: unavailable('Do not start again. Retry the job with `trustdesk tx retry`: that never writes twice.'),
  WRITE_UNSEEN: unavailable(
    'Look at the record. Retrying the job (`trustdesk tx retry`) looks again and goes on; it does not write this step again.',
  ),
  WRITE_OVERTAKEN: refused('Retry the job with `trustdesk tx retry`. If it stops again, abandon it and start anew.'),
  ABI_DIFFERS: refused(
    'Update Trustdesk. To see every function that differs, test the connection with `trustdesk network test`.',
  ),
  BALANCE_TOO_LOW: refused("Ask the network's operator how to fund that address, then try again."),
  FEE_RISEN: refused('To accept that price, retry the job with `trustdesk tx retry`.'),
  PRIVATE_KEY_IN_CONTENT: refused(
    'Take the private key out, and give only its public half. A JWK is private while it has "d".',
  ),
  ACCOUNT_BLOCKED: refused('Retry or abandon the earlier job with `trustdesk tx`. Then retry this one.'),
  REVIEW_EXPIRED: refused('Fill in the form again to get a fresh review.'),
  JOB_UNKNOWN: input('Give an id from `trustdesk tx list`.'),
  JOB_STATE: refused('See where the job stands with `trustdesk tx show`.'),
  UNDECODABLE: input('Give whole calldata in hex, a signed transaction, or the JSON of a transaction or a receipt.'),
  DID_UNREGISTERED: refused('Accept an invitation first: that registers the DID.'),
  DID_CHANGE_REFUSED: refused('See the document as it stands with `trustdesk did show`.'),
  LOCK_OUT: refused(
    'Rotate the key instead (`trustdesk did rotate`): that puts a new key in place before it ends the old one.',
  ),

  // Networks
  NODE_LIST_REFUSED: unavailable(
    "Try again later, and check this computer's clock. To use one node that you trust, add it as a network.",
  ),

  // The mirror and snapshots
  SYNC_INCOMPLETE: unavailable('Run the sync again. What the mirror held before is intact.'),
  MIRROR_EMPTY: unavailable('Sync first (`trustdesk sync`), or open a snapshot.'),
  MIRROR_CORRUPT: refused(
    'Rebuild the mirror (`trustdesk sync --rebuild`). Keys, jobs, names and notes are kept elsewhere and are not touched.',
  ),
  SNAPSHOT_UNREADABLE: input('Choose a snapshot that was exported with `trustdesk snapshot export`.'),
  SNAPSHOT_CUT_OFF: input('Copy or download the file again.'),
  SNAPSHOT_ALTERED: input('Do not rely on this file. Ask its author for a new copy.'),
  SNAPSHOT_TOO_LARGE: input('Ask its author how it was made, or sync the network yourself.'),
  SNAPSHOT_TOO_NEW: input('Update Trustdesk to open this snapshot.'),
  SNAPSHOT_NOT_OPEN: input('Open the snapshot file again.'),
  REGISTRY_WORK_STOPPED: unavailable('Nothing was lost. Free some memory and try again.'),
  AUDIT_NOT_HELD: input('Run the audit again.'),

  // The sandbox
  SANDBOX_PORT_TAKEN: unavailable(
    'Stop the program that uses the port. The sandbox cannot move, as its credentials embed its address. On the command line, `trustdesk sandbox reset` begins a new one.',
  ),
  SANDBOX_SETTING_FIXED: input(
    'Leave the option out. On the command line, `trustdesk sandbox reset` or an empty TRUSTDESK_HOME gives a new sandbox.',
  ),
  SANDBOX_IN_USE: refused('Close it, then try again.'),
  SANDBOX_FAILED: unavailable('Try again. If it recurs, read daemon.log in the sandbox’s folder.'),
  SANDBOX_DAMAGED: refused(
    'Restore the sandbox’s folder, or move it away to begin again. On the command line, `trustdesk sandbox reset` does that.',
  ),

  // Timestamps and case files
  HASH_UNSUPPORTED: refused('Choose an active one from `trustdesk timestamp algorithm list`.'),
  POLICY_MISSING: refused('Ask the Support Office. On the sandbox, act as support-office.'),
  RECORD_UNKNOWN: input('Give an id from `trustdesk timestamp record list`.'),
  RECORD_CHANGE_REFUSED: refused('See its versions and owners with `trustdesk timestamp record show`.'),
  ANCHOR_REFUSED: refused('See what is wrong with `trustdesk journal check`.'),
  CASE_UNKNOWN: input('Give an id from `trustdesk case list`.'),
  CASE_CHANGE_REFUSED: refused('See its events and who has access with `trustdesk case show`.'),
  CASE_NOT_ALLOWED: refused(
    'The Support Office allows that with `trustdesk case allow`. On the sandbox it is support-office.',
  ),
  ACCOUNT_UNSUITABLE: refused(
    'Use a did:ebsi, or make a did:key of the algorithm ES256K with `trustdesk identity create NAME --method key --algorithm ES256K`.',
  ),
  NOT_MIRRORED: unavailable('Read it once while the network answers, or sync.'),

  // The gateway
  GATEWAY_CONFIG_INVALID: input('Correct the setting, then start the gateway again.'),
  GATEWAY_PORT_UNAVAILABLE: refused('Stop what is using the port, or choose another with --port.'),
  GATEWAY_DATABASE_UNAVAILABLE: unavailable(
    "Check that the database is running, and the gateway's address, user and password for it.",
  ),
  GATEWAY_UNREACHABLE: unavailable("Check the gateway's address, and that it is running."),
  GATEWAY_TOKEN_REFUSED: refused("Connect again with the value of the gateway's TRUSTDESK_ADMIN_TOKEN."),
  GATEWAY_REFUSED: refused('Check that the gateway runs the same version of Trustdesk, and read its log.'),
  SERVICE_EXISTS: refused('Change the existing service, or choose another id.'),
  SERVICE_NOT_FOUND: refused('Check the id against the list of services.'),
  SERVICE_READ_ONLY: refused('Change it where it is defined.'),
  LISTED_ISSUER_EXISTS: refused('Change the existing entry instead.'),
  LISTED_ISSUER_NOT_FOUND: refused('Check the DID, or add the issuer first.'),
  ISSUERS_LIST_UNAVAILABLE: unavailable(
    "Give the base URL of the list's management API, then try again. Nothing was imported.",
  ),
  PRESENTATION_NOT_KEPT: refused('Let the service keep refused presentations, and ask the person to try again.'),

  // Offers and requests
  ISSUER_NOT_SERVED: refused('Start the gateway with `trustdesk serve --as NAME`, or connect to one.'),
  OFFER_UNKNOWN: input('See the offers with `trustdesk offer list`.'),
  OFFER_CLOSED: refused('Make a new offer.'),
  OFFER_UNREADABLE: input(
    "Paste the whole link that begins with openid-credential-offer://, or the issuer's https address.",
  ),
  REQUEST_UNKNOWN: input('See the requests with `trustdesk requests list --all`.'),
  REQUEST_CLOSED: refused('If it is still wanted, the applicant has to ask again.'),
  REQUEST_UNPROVEN: refused('Decline it. If the gateway should not have taken it, have the gateway examined.'),
  APPLICATION_UNKNOWN: input('See what was asked for with `trustdesk obtain list`.'),
  ISSUER_REFUSED: refused('Check the PIN and the identity, or ask the issuer for a new offer.'),
  ISSUER_UNAVAILABLE: unavailable('Try again later.'),
  ISSUER_UNUSABLE: refused("Check the address, and tell the issuer's operator."),
  WALLET_NOT_HOSTED: refused(
    'Start the gateway as that identity (`trustdesk serve --as NAME`) where the issuer can reach it, or ask for a pre-authorised offer.',
  ),
};
