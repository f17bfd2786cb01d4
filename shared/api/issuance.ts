export const issuanceApi = {};
