export { jwkOfCertificate, pemOf, readCertificate, readPem } from './certificate';
export { checkCertifiedProof, readChain } from './certified-signer';
export { elsiKeys } from './elsi';
export { brokenLink, pathFault, pathTo } from './path';
export { checkRevocation } from './revocation';
