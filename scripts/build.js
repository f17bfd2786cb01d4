import { build } from './set-up/build.js';

build();
