export const didsApi = {};
