export const casesApi = {};
