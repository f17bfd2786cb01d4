export const registryApi = {};
