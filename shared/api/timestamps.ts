export const timestampsApi = {};
