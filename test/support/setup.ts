import fc from 'fast-check';
import { afterAll } from 'vitest';
import './loopback-only.js';
import { removeWorkspaces } from './workspace';

fc.configureGlobal({ seed: Number(process.env.FUZZ_SEED ?? 20_240), numRuns: Number(process.env.FUZZ_RUNS ?? 100) });

afterAll(removeWorkspaces);
