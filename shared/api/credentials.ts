export const credentialsApi = {};
