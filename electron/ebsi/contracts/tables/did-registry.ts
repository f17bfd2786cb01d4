import type { DidDocument } from '@trust/records';
import { POLICY_CHECK_ERRORS, type Arguments, type Contract, type ContractMethod, type IsVisible } from '../contract';

type Shows = (document: DidDocument & Record<string, unknown>, args: Arguments) => boolean;

/** A key shows only while one of its relationships is valid, so each test names the moment to resolve at. */
function documentShows(shows: Shows, moment?: (args: Arguments) => number): IsVisible {
  return async (args, reader) => {
    const at = moment && new Date(moment(args) * 1000);
    const validAt = at && at.getUTCFullYear() <= 9999 ? at.toISOString() : undefined;
    const document = await reader.didDocument(String(args.did), { validAt });
    return document !== undefined && shows(document, args);
  };
}

const lists = (member: unknown, value: unknown): boolean => [member].flat().includes(value);
const keyUrl = ({ did, vMethodId }: Arguments): string => `${String(did)}#${String(vMethodId)}`;
const hasKey: Shows = (document, args) => (document.verificationMethod ?? []).some(({ id }) => id === keyUrl(args));
const hasController: Shows = (document, { controller }) => lists(document.controller, controller);
const lacksController: Shows = (document, args) => !hasController(document, args);
const atStart = ({ notBefore }: Arguments): number => Number(notBefore);
const keyHasEnded = documentShows(
  (document, args) => !hasKey(document, args),
  // A revocation may be dated before the key began, when it was absent anyway.
  ({ notAfter }) => Math.max(Number(notAfter) + 1, Math.floor(Date.now() / 1000)),
);

const hasBase: Shows = (document, { baseDocument }) => {
  const base = JSON.parse(String(baseDocument)) as Record<string, unknown>;
  return [...Object.keys(base), 'service'].every((key) => JSON.stringify(document[key]) === JSON.stringify(base[key]));
};

const write = (abi: string, isVisible?: IsVisible): ContractMethod => ({ abi, scopes: ['didr_write'], isVisible });

const common: ContractMethod[] = [
  {
    abi: 'insertDidDocument(string did, string baseDocument, string vMethodId, bytes publicKey, bool isSecp256k1, uint256 notBefore, uint256 notAfter)',
    scopes: ['didr_write', 'didr_invite'],
    isVisible: documentShows(hasKey, atStart),
  },
  write('updateBaseDocument(string did, string baseDocument)', documentShows(hasBase)),
  write('addController(string did, string controller)', documentShows(hasController)),
  write('revokeController(string did, string controller)', documentShows(lacksController)),
  write('addVerificationMethod(string did, string vMethodId, bytes publicKey, bool isSecp256k1)'),
  write(
    'addVerificationRelationship(string did, string name, string vMethodId, uint256 notBefore, uint256 notAfter)',
    documentShows((document, args) => lists(document[String(args.name)], keyUrl(args)), atStart),
  ),
  write('revokeVerificationMethod(string did, string vMethodId, uint256 notAfter)', keyHasEnded),
  write('expireVerificationMethod(string did, string vMethodId, uint256 notAfter)', keyHasEnded),
];

const ROLL =
  'string did, string vMethodId, bytes publicKey, bool isSecp256k1, uint256 notBefore, uint256 notAfter, string oldVMethodId, uint256 duration';
const roll: Omit<ContractMethod, 'abi'> = { scopes: ['didr_write'], isVisible: documentShows(hasKey, atStart) };

const errors = {
  ...POLICY_CHECK_ERRORS,
  'NotControllerNorAuthorisedForPolicy(string policy)':
    'The signing key neither controls this DID nor holds the policy {policy}.',
  'DidDoesNotExist()': 'This DID is not registered.',
  'DidAlreadyExists()': 'This DID is registered already.',
  'InvalidDid()': 'The DID is empty.',
  'InvalidBaseDocument()': 'The DID document is empty.',
  'InvalidDates()': "The period ends before it begins, or does not cover the present by the ledger's clock.",
  'InvalidNotAfter()': "By the ledger's clock, a revocation must be dated in the past and an expiry in the future.",
  'ExpiryMustBeEarlier()': "A key's end can only be brought forward, and this key already ends by then.",
  'ControllerDoesNotExist()': 'The new controller is not a registered DID.',
  'AlreadyAController()': 'That DID is a controller already.',
  'MaxNumberOfControllers()': 'A DID can have at most ten controllers.',
  'ControllerNotFound()': 'That DID is not a controller.',
  'CannotRemoveLastController()': 'A DID must keep at least one controller.',
  'FirstPublicKeyMustBeSecp256k1()': "A DID's first key must be a secp256k1 key.",
  'CapabilityInvocationKeyMustBeSecp256k1()': 'Only a secp256k1 key can control a DID.',
  'InvalidVMethodId()': "The key's id is empty.",
  'InvalidPublicKey()': 'The public key is empty.',
  'InvalidControlByte()': 'The secp256k1 key is not in uncompressed form.',
  'InvalidPubKeyLength()': 'The secp256k1 key has the wrong length.',
  'VMethodIdAlreadyExists()': 'The DID has a key with this id already.',
  'PublicKeyAlreadyInUse()': 'The DID has this key already.',
  'VMethodIdDoesNotExist()': 'The DID has no such key.',
  'OldVMethodIdDoesNotExist()': 'The DID does not have the key that is to be replaced.',
  'VMethodIdAlreadyRevoked()': 'The key is revoked already.',
  'InvalidName()': "The key's purpose is empty.",
  'InvalidVerificationMethod()': 'The registry knows no such purpose for a key.',
  'CapabilityInvocationAlreadyExists()': 'The key controls, or once controlled, this DID.',
  'RelationshipAlreadyExists()': 'The key has, or once had, this purpose.',
};

const reverts: Contract['reverts'] = [
  [/^not controller and not authorized/, 'The signing key does not control this DID.'],
  [/^did already exists/, errors['DidAlreadyExists()']],
  [/^did doesn't exist/, errors['DidDoesNotExist()']],
  [/^controller doesn't exist/, errors['ControllerDoesNotExist()']],
  [/^it is already a controller/, errors['AlreadyAController()']],
  [/^max number of controllers/, errors['MaxNumberOfControllers()']],
  [/^controller not found/, errors['ControllerNotFound()']],
  [/^(vMethodId already exists|public key already in use)/, errors['PublicKeyAlreadyInUse()']],
  [/^(old)?vMethodId doesn't exist/i, errors['VMethodIdDoesNotExist()']],
  [/^vMethodId already revoked/, errors['VMethodIdAlreadyRevoked()']],
  [/^(capabilityInvocation|relationship) already exists/, errors['RelationshipAlreadyExists()']],
  [/^invalid notAfter/, errors['InvalidNotAfter()']],
  [/^invalid dates/, 'The period ends before it begins.'],
];

const wrappedRoll: ContractMethod = { abi: `rollVerificationMethod((${ROLL}) args)`, wrappedIn: 'args', ...roll };

export const contracts: Contract[] = [
  {
    service: 'didRegistry',
    version: 'core',
    errors,
    views: ['checkController(string did, address controller) returns (bool)'],
    methods: [...common, wrappedRoll].map((method) => ({
      ...method,
      scopes: [method.scopes.includes('didr_invite') ? 'did-registry:invite' : 'did-registry:write'],
    })),
  },
  {
    service: 'didRegistry',
    version: 'v5',
    reverts,
    methods: [...common, { ...wrappedRoll, spellings: [{}, { args: 'rollArgs' }] }],
  },
  {
    service: 'didRegistry',
    version: 'v4',
    reverts,
    methods: [...common, { abi: `rollVerificationMethod(${ROLL})`, ...roll }],
  },
];
