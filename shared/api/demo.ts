import { z } from 'zod';
import { NoInput, operation } from './operation';

export interface Example {
  id: string;
  title: string;
  description: string;
  token: string;
  audience: string;
}

export const demoApi = {
  'demo.examples': operation('read', NoInput).returns<Omit<Example, 'token' | 'audience'>[]>(),
  /** Made afresh. Those that need an accredited issuer are offered on the sandbox only. */
  'demo.example': operation('sign', { id: z.string().max(100) }).returns<Example>(),
};
