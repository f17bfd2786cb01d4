export const verifyApi = {};
