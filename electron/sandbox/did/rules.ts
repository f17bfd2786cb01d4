import { z } from 'zod';
import { isObject } from '@trust/json';
import { RELATIONSHIPS } from '@trust/records';
import { bytesOf, type Call } from '../chain/call';
import type { DidContract } from '../contracts/did/contract';
import { DID_CONTEXT, isPoint, NOT_A_POINT } from '../contracts/did/record';
import { parseObject } from '../http/parameters';
import { RpcError } from '../problem';
import { FIRST_PARAM, parseFields } from '../rpc/deployed-registry';
import { did, hex, uint } from '../rpc/fields';
import { FieldFault, requireSubject, rule, view, type Params, type Registry, type Rule } from '../rpc/rules';
import type { Sandbox } from '../sandbox';

const RESERVED_MEMBERS = ['id', 'controller', 'verificationMethod', ...RELATIONSHIPS];

function baseDocumentFault(text: string): string | undefined {
  const document = parseObject(text);
  if (!document) return 'Not a JSON object';
  if ([document['@context']].flat()[0] !== DID_CONTEXT) return `'@context' must be, or start with, ${DID_CONTEXT}`;
  const reserved = RESERVED_MEMBERS.find((name) => name in document);
  return reserved && `attribute '${reserved}' is not allowed`;
}

const baseDocument = z.string().superRefine((text, context) => {
  const fault = baseDocumentFault(text);
  if (fault) context.addIssue(fault);
});
const key = { did, vMethodId: z.string() };
const newKey = { ...key, publicKey: hex, isSecp256k1: z.boolean() };
const control = { did, controller: did };
const period = { notBefore: uint, notAfter: uint };

function checkPublicKey({ publicKey, isSecp256k1 }: { publicKey: string; isSecp256k1: boolean }): void {
  if (isSecp256k1) {
    if (isPoint(publicKey)) return;
    throw new FieldFault('publicKey', NOT_A_POINT);
  }
  const jwk = parseObject(bytesOf(publicKey).toString());
  if (!jwk || !['EC', 'RSA', 'OKP'].includes(String(jwk.kty))) throw new FieldFault('publicKey', 'Must be a JWK');
  if ('d' in jwk) throw new FieldFault('publicKey', 'Must not contain a private key');
}

const Service = z.object({
  id: z.string(),
  type: z.string(),
  serviceEndpoint: z.union([z.string(), z.object({ byId: z.string().optional(), byType: z.string().optional() })]),
});

/** The service methods edit the base document as it is now, so two in flight overwrite each other. */
function editingServices(edit: (services: unknown[], params: Params) => unknown[]): Partial<Rule> {
  return {
    encodes: 'updateBaseDocument',
    adapt(params: Params, sandbox: Sandbox) {
      if (sandbox.versions.didRegistry === 'v4') throw new RpcError('The service methods are not in this version');
      const record = sandbox.visible.dids.records.get(parseFields(z.object({ did }), params, FIRST_PARAM).did);
      if (!record) throw new RpcError(`Identifier ${String(params.did)} not found`);
      const document = parseObject(record.baseDocument) ?? {};
      const service = edit(Array.isArray(document.service) ? document.service : [], params);
      return { did: params.did, baseDocument: JSON.stringify({ ...document, service }) };
    },
  };
}

/** Each write emits an event that repeats its arguments. */
function write<Shape extends z.ZodRawShape>(
  event: string,
  shape: Shape,
  run: (dids: DidContract, call: Call, args: z.output<z.ZodObject<Shape>>) => void,
  more: Partial<Rule<z.output<z.ZodObject<Shape>>>> = {},
): Rule {
  return rule({
    params: z.object(shape),
    run({ dids }, call, args) {
      run(dids, call, args);
      call.emit(event, ...Object.values(args));
    },
    ...more,
  });
}

const updateBaseDocument = write('BaseDocumentUpdated', { did, baseDocument }, (dids, call, args) =>
  dids.updateBaseDocument(call, args),
);

const KEY = 'string did, string vMethodId';
const NEW_KEY = 'string vMethodId, bytes publicKey, bool isSecp256k1';
const PERIOD = 'uint256 notBefore, uint256 notAfter';

export const didRegistry: Registry = {
  service: 'didRegistry',
  scopes: ['didr_write'],
  signerControlsSubject: false,
  events: [
    `DidDocumentInserted(string did, string baseDocument, ${NEW_KEY}, ${PERIOD})`,
    'BaseDocumentUpdated(string did, string baseDocument)',
    'ControllerAdded(string did, string controller)',
    'ControllerRevoked(string did, string controller)',
    `VerificationMethodAdded(string did, ${NEW_KEY})`,
    `VerificationRelationshipAdded(string did, string name, string vMethodId, ${PERIOD})`,
    `VerificationMethodRevoked(${KEY}, uint256 notAfter)`,
    `VerificationMethodExpired(${KEY}, uint256 notAfter)`,
    `VerificationMethodRolled(string did, ${NEW_KEY}, ${PERIOD}, string oldVMethodId, uint256 duration)`,
  ],
  views: [
    view('checkController(string did, address controller) returns (bool)', ({ dids }, [did, address], { time }) => [
      dids.checkController(String(did), String(address), time),
    ]),
  ],
  rules: {
    insertDidDocument: write(
      'DidDocumentInserted',
      { did, baseDocument, vMethodId: z.string(), publicKey: hex, isSecp256k1: z.literal(true), ...period },
      (dids, call, args) => dids.insertDidDocument(call, args),
      {
        scopes: ['didr_invite', 'didr_write'],
        check(args, grant) {
          if (grant.scope === 'didr_invite') requireSubject(args.did, grant);
          checkPublicKey(args);
        },
      },
    ),
    updateBaseDocument,
    addService: {
      ...updateBaseDocument,
      ...editingServices((services, { service }) => {
        const added = parseObject(String(service));
        parseFields(Service, added, [...FIRST_PARAM, 'service']);
        return [...services, added];
      }),
    },
    revokeService: {
      ...updateBaseDocument,
      ...editingServices((services, { serviceId }) =>
        services.filter((held) => !isObject(held) || held.id !== serviceId),
      ),
    },
    addController: write('ControllerAdded', control, (dids, call, args) => dids.addController(call, args)),
    revokeController: write('ControllerRevoked', control, (dids, call, args) => dids.revokeController(call, args)),
    addVerificationMethod: write(
      'VerificationMethodAdded',
      newKey,
      (dids, call, args) => dids.addVerificationMethod(call, args),
      { check: checkPublicKey },
    ),
    addVerificationRelationship: write(
      'VerificationRelationshipAdded',
      { did, name: z.enum(RELATIONSHIPS), vMethodId: z.string(), ...period },
      (dids, call, args) => dids.addVerificationRelationship(call, args),
    ),
    revokeVerificationMethod: write('VerificationMethodRevoked', { ...key, notAfter: uint }, (dids, call, args) =>
      dids.revokeVerificationMethod(call, args),
    ),
    expireVerificationMethod: write('VerificationMethodExpired', { ...key, notAfter: uint }, (dids, call, args) =>
      dids.expireVerificationMethod(call, args),
    ),
    rollVerificationMethod: write(
      'VerificationMethodRolled',
      { ...newKey, ...period, oldVMethodId: z.string(), duration: uint },
      (dids, call, args) => dids.rollVerificationMethod(call, args),
      { check: checkPublicKey, adapt: (params) => [params.args, params.rollArgs].find(isObject) ?? params },
    ),
  },
};
