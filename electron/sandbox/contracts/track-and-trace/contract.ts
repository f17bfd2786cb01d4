import { id as keccakOfText } from 'ethers/hash';
import { toBeHex } from 'ethers/utils';
import { addressOfPoint, bytesOf, ensureOr, hexOf, OUT_OF_BOUNDS, panic, type Call } from '../../chain/call';
import { remove, type Storage } from '../../state/storage';
import type { DidContract } from '../did/contract';
import type { PoliciesContract } from '../policies';
import { DID_EBSI } from './accounts';
import { DocumentsStore, PERMISSIONS, type Granted, type Invitation, type Moment, type TrackedEvent } from './store';

const MAX_METADATA_BYTES = 4000;
const MAX_CHILDREN = 10;

interface ExternalTime {
  timestamp?: number;
  timestampProof?: string;
}
interface AccessRef {
  documentHash: string;
  subjectAccount: string;
  permission: number;
}
type NewAccess = AccessRef & { grantedByAccount: string; grantedByAccType: number; subjectAccType: number };
type NewEvent = Omit<TrackedEvent, 'timestamp'> & { documentHash: string };

const grantedAs = (permission: number): Granted => (PERMISSIONS[permission] === 'delegate' ? 'delegate' : 'write');
const logged = ({ datetime, source, proof }: Moment) => [datetime, source === 'block' ? 0 : 1, proof];

function momentOf({ time, blockNumber }: Call, { timestamp, timestampProof }: ExternalTime): Moment {
  if (timestamp === undefined || !timestampProof)
    return { datetime: time, source: 'block', proof: toBeHex(blockNumber, 32) };
  return { datetime: timestamp, source: 'external', proof: timestampProof };
}

/** Track and Trace. It reverts mostly with custom errors. */
export class DocumentsContract extends DocumentsStore {
  constructor(
    storage: Storage,
    private readonly dids: DidContract,
    private readonly policies: PoliciesContract,
    version: string,
  ) {
    super(storage, version);
  }

  authoriseDid(call: Call, args: { senderDid: string; authorisedDid: string; whiteList: boolean }): void {
    this.policies.requirePolicy('TNT:authoriseDid', call);
    this.#requireControl(call, hexOf(args.senderDid));
    this.creators.set(args.authorisedDid, args.whiteList);
    call.emit('DidEbsiAuthorised', args.authorisedDid, args.whiteList);
  }

  createDocument(
    call: Call,
    args: ExternalTime & { documentHash: string; documentMetadata: string; didEbsiCreator: string },
  ): void {
    const { documentHash, documentMetadata: metadata, didEbsiCreator: creator } = args;
    const timestamp = momentOf(call, args);
    this.#requireControl(call, hexOf(creator));
    ensureOr(this.creators.get(creator), 'DidNotInvited');
    ensureOr(Buffer.byteLength(metadata) <= MAX_METADATA_BYTES, 'InvalidMetadata');
    ensureOr(!this.documents.has(documentHash), 'DocumentExists');
    this.documents.set(documentHash, { metadata, creator, timestamp, accounts: [hexOf(creator)], eventIds: [] });
    this.documentsOf(hexOf(creator)).set(documentHash, true);
    call.emit('DocumentCreated', documentHash, metadata, creator, ...logged(timestamp));
  }

  removeDocument(call: Call, documentHash: string): void {
    const creator = hexOf(this.documents.get(documentHash)?.creator ?? '');
    this.#requireControl(call, creator);
    this.documents.delete(documentHash);
    this.documentsOf(creator).delete(documentHash);
    call.emit('DocumentRemoved', documentHash);
  }

  grantAccess(call: Call, args: NewAccess): void {
    const { documentHash, grantedByAccount: by, grantedByAccType: byType, subjectAccount: subject } = args;
    const permission = grantedAs(args.permission);
    const byCreator = this.isCreator(documentHash, by);
    this.#requireControl(call, by, byType);
    if (permission === 'delegate') ensureOr(byCreator, 'OnlyCreator');
    else ensureOr(byCreator || this.#grantsOf(documentHash, by).delegate, 'OnlyCreatorOrDelegated');
    ensureOr(!this.#grantsOf(documentHash, subject)[permission], 'PermissionExists');
    if (!byCreator) {
      this.#changeInvitation(documentHash, by, ({ children }) =>
        ensureOr(children.push(subject) <= MAX_CHILDREN, 'TooManyDelegatedChildren'),
      );
    }
    const grant = ({ grants }: Invitation) => (grants[permission] = { by, byType });
    this.#changeInvitation(documentHash, subject, grant, args.subjectAccType);
    this.#list(documentHash, subject, true);
    call.emit('AccessGranted', documentHash, subject, by, args.permission);
  }

  revokeAccess(
    call: Call,
    { documentHash, subjectAccount, permission, revokedByAccount }: AccessRef & { revokedByAccount: string },
  ): void {
    const grant = this.#grantsOf(documentHash, subjectAccount)[grantedAs(permission)];
    ensureOr(grant?.by === revokedByAccount, 'OnlyAccessGranter');
    this.#requireControl(call, grant.by, grant.byType);
    this.#revoke(call, documentHash, grant.by, subjectAccount, grantedAs(permission));
  }

  writeEvent(call: Call, { eventParams, ...time }: ExternalTime & { eventParams: NewEvent }): void {
    const { documentHash, ...event } = eventParams;
    const { sender, metadata, origin } = event;
    const invitation = this.invitationsOf(documentHash).get(sender);
    const eventId = keccakOfText(event.externalHash);
    const timestamp = momentOf(call, time);
    // A did:key that was never granted anything is thus looked up in the DID Registry.
    this.#requireControl(call, sender, invitation?.accountType);
    ensureOr(this.isCreator(documentHash, sender) || invitation?.grants.write, 'OnlyCreatorOrWriter');
    ensureOr(Buffer.byteLength(metadata) <= MAX_METADATA_BYTES, 'InvalidMetadata');
    ensureOr(!this.eventsOf(documentHash).has(eventId), 'ExternalHashExist');
    this.eventsOf(documentHash).set(eventId, { ...event, timestamp });
    const document = this.documents.get(documentHash);
    if (document) this.documents.set(documentHash, { ...document, eventIds: [...document.eventIds, eventId] });
    call.emit('EventWritten', documentHash, eventId, sender, metadata, origin, ...logged(timestamp));
  }

  #revoke(call: Call, documentId: string, by: string, subject: string, permission: Granted): void {
    const takeBack = (held: Invitation) => (held.grants[permission] = undefined);
    const { grants, children } = this.#changeInvitation(documentId, subject, takeBack);
    if (!grants.write && !grants.delegate && !this.isCreator(documentId, subject))
      this.#list(documentId, subject, false);
    if (permission === 'delegate')
      for (const child of children) this.#revoke(call, documentId, subject, child, 'write');
    else if (!this.isCreator(documentId, by))
      this.#changeInvitation(documentId, by, (held) => remove(held.children, subject));
    call.emit('AccessRevoked', documentId, subject, by);
  }

  #list(documentId: string, account: string, listed: boolean): void {
    const document = this.documents.get(documentId) ?? panic(OUT_OF_BOUNDS);
    if (!listed) remove(document.accounts, account);
    else if (!document.accounts.includes(account)) document.accounts.push(account);
    this.documents.set(documentId, document);
    if (listed) this.documentsOf(account).set(documentId, true);
    else this.documentsOf(account).delete(documentId);
  }

  #grantsOf(documentId: string, account: string): Invitation['grants'] {
    return this.invitationsOf(documentId).get(account)?.grants ?? {};
  }

  #changeInvitation(
    documentId: string,
    account: string,
    change: (held: Invitation) => unknown,
    accountType = DID_EBSI,
  ): Invitation {
    const invitation = this.invitationsOf(documentId).get(account) ?? { accountType, grants: {}, children: [] };
    change(invitation);
    this.invitationsOf(documentId).set(account, invitation);
    return invitation;
  }

  #requireControl({ sender, time }: Call, account: string, accountType = DID_EBSI): void {
    const controls =
      accountType === DID_EBSI
        ? this.dids.checkController(bytesOf(account).toString(), sender, time)
        : addressOfPoint(account) === sender;
    ensureOr(controls, 'NotDidController');
  }
}
