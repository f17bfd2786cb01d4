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

export const holdsAllowance = shown(
  async ({ authorisedDid, whiteList }, reader) => (await reader.mayCreate(String(authorisedDid))) === whiteList,
);
export const holdsDocument = shown(hasDocument);
export const lacksDocument = shown(hasDocument, false);
export const holdsAccess = shown(hasAccess);
export const lacksAccess = shown(hasAccess, false);
export const holdsEvent = shown(async ({ eventParams }, reader) => {
  const { documentHash, externalHash } = eventParams as Arguments;
  return (await reader.event(String(documentHash), eventIdOf(String(externalHash)))) !== undefined;
});
