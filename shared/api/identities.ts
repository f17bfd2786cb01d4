export const identitiesApi = {};
