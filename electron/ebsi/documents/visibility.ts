import type { Arguments, ContractMethod } from '../contracts/contract';
import { didOfAccount, eventIdOf } from './accounts';
import { DocumentReader, PERMISSIONS } from './reader';

type Test = (args: Arguments, reader: DocumentReader) => Promise<boolean>;

const shown =
  (test: Test, expected = true): ContractMethod['isVisible'] =>
  async (args, rest) =>
    (await test(args, new DocumentReader(rest))) === expected;

const hasDocument: Test = async ({ documentHash }, reader) =>
  (await reader.document(String(documentHash))) !== undefined;

const hasAccess: Test = async ({ documentHash, subjectAccount, permission }, reader) => {
  const did = didOfAccount(String(subjectAccount));
  const accesses = (await reader.accesses(String(documentHash))) ?? [];
  return accesses.some((access) => access.did === did && access.permission === PERMISSIONS[Number(permission)]);
};

/** By method, the same in every version. */
export const DOCUMENT_WRITES: Record<string, ContractMethod['isVisible']> = {
  authoriseDid: shown(async (args, reader) => (await reader.mayCreate(String(args.authorisedDid))) === args.whiteList),
  createDocument: shown(hasDocument),
  removeDocument: shown(hasDocument, false),
  grantAccess: shown(hasAccess),
  revokeAccess: shown(hasAccess, false),
  writeEvent: shown(async ({ eventParams }, reader) => {
    const { documentHash, externalHash } = eventParams as Arguments;
    return (await reader.event(String(documentHash), eventIdOf(String(externalHash)))) !== undefined;
  }),
};
