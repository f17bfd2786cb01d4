export const gatewayApi = {};
