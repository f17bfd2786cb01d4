import { startDesktop } from './start-desktop';

startDesktop();
