import type { z } from 'zod';
import type { Operation, ResultOf } from '@shared/api/operation';
import type { Task } from '@shared/progress';
import type { Context } from './context';

export type Handlers<Area extends Record<string, Operation>> = {
  [M in keyof Area]: (
    context: Context,
    input: z.output<Area[M]['input']>,
    task: Task,
  ) => ResultOf<Area[M]> | Promise<ResultOf<Area[M]>>;
};
