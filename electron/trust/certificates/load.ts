/** pkijs is slow to load, and most tokens bring no certificate. So what every command runs comes here for this folder. */
export const loadCertificates = () => import('./index');
