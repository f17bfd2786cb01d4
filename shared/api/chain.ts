export const chainApi = {};
