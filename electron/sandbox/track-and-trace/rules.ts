import { z } from 'zod';
import { isLegalEntityDid } from '@trust/did/ebsi';
import { bytesOf } from '../chain/call';
import { isPoint, NOT_A_POINT } from '../contracts/did/record';
import { DID_EBSI, didOfAccount, typeOfAccount } from '../contracts/track-and-trace/accounts';
import { RpcError } from '../problem';
import { bytes32, did, hex, uint } from '../rpc/fields';
import { FieldFault, requireSubject, rule, type Registry } from '../rpc/rules';

const account = hex.refine(
  (value) => (typeOfAccount(value) === DID_EBSI ? isLegalEntityDid(bytesOf(value).toString()) : isPoint(value)),
  NOT_A_POINT,
);
const accountType = uint.refine((type) => type <= 1, 'Number must be 0 (did:ebsi) or 1 (did:key)');
const permission = uint.refine((value) => value <= 1, 'Number must be 0 (delegate) or 1 (write)');
const documentHash = bytes32;
const externalTime = {
  timestamp: uint.refine((time) => time > 0, 'Number must be greater than 0').optional(),
  timestampProof: bytes32.optional(),
};

const MOMENT = 'uint256 timestamp, uint8 source, bytes32 proof';

export const trackAndTraceRegistry: Registry = {
  service: 'trackAndTrace',
  scopes: ['tnt_write'],
  signerControlsSubject: false,
  events: [
    'DidEbsiAuthorised(string did, bool val)',
    `DocumentCreated(bytes32 docHash, string metadata, string creator, ${MOMENT})`,
    'DocumentRemoved(bytes32 docHash)',
    'AccessGranted(bytes32 docHash, bytes subject, bytes signer, uint8 permission)',
    'AccessRevoked(bytes32 docHash, bytes subject, bytes signer)',
    `EventWritten(bytes32 docHash, bytes32 eventHash, bytes sender, string metadata, string origin, ${MOMENT})`,
  ],
  rules: {
    authoriseDid: rule({
      scopes: ['tnt_authorise'],
      params: z.object({ senderDid: did, authorisedDid: did, whiteList: z.boolean() }),
      check({ senderDid, authorisedDid }, grant, { visible }) {
        if (!visible.dids.records.has(authorisedDid))
          throw new FieldFault('authorisedDid', `Identifier ${authorisedDid} not found`);
        requireSubject(senderDid, grant);
      },
      run: ({ documents }, call, args) => documents.authoriseDid(call, args),
    }),
    createDocument: rule({
      scopes: ['tnt_create'],
      params: z.object({ documentHash, documentMetadata: z.string(), didEbsiCreator: did, ...externalTime }),
      check: ({ didEbsiCreator }, grant) => requireSubject(didEbsiCreator, grant),
      run: ({ documents }, call, args) => documents.createDocument(call, args),
    }),
    removeDocument: rule({
      params: z.object({ documentHash }),
      run: ({ documents }, call, args) => documents.removeDocument(call, args.documentHash),
    }),
    grantAccess: rule({
      params: z.object({
        documentHash,
        grantedByAccount: account,
        subjectAccount: account,
        grantedByAccType: accountType,
        subjectAccType: accountType,
        permission,
      }),
      check(args, grant) {
        for (const party of ['grantedBy', 'subject'] as const) {
          if (typeOfAccount(args[`${party}Account`]) === args[`${party}AccType`]) continue;
          throw new RpcError(`${party}Account and ${party}AccType don't match`);
        }
        requireSubject(didOfAccount(args.grantedByAccount), grant);
      },
      run: ({ documents }, call, args) => documents.grantAccess(call, args),
    }),
    revokeAccess: rule({
      params: z.object({ documentHash, revokedByAccount: account, subjectAccount: account, permission }),
      check: ({ revokedByAccount }, grant) => requireSubject(didOfAccount(revokedByAccount), grant),
      run: ({ documents }, call, args) => documents.revokeAccess(call, args),
    }),
    writeEvent: rule({
      // Half of an external time is dropped without a word.
      adapt: (params) =>
        params.timestamp === undefined || params.timestampProof === undefined
          ? { eventParams: params.eventParams }
          : params,
      params: z.object({
        eventParams: z.object({
          documentHash,
          externalHash: z.string(),
          sender: account,
          origin: z.string(),
          metadata: z.string(),
        }),
        ...externalTime,
      }),
      check: ({ eventParams }, grant) => requireSubject(didOfAccount(eventParams.sender), grant),
      run: ({ documents }, call, args) => documents.writeEvent(call, args),
    }),
  },
};
