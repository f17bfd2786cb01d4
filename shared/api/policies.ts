export const policiesApi = {};
