import type { Handlers } from '@app/workspace/context';
import type { demoApi } from '@shared/api/demo';
import { listExamples, makeExample } from './examples';

export const handlers: Handlers<typeof demoApi> = {
  'demo.examples': listExamples,
  'demo.example': (context, { id }, task) => makeExample(context, id, task),
};
