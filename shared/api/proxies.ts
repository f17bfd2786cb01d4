export const proxiesApi = {};
