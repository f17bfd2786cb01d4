import { open } from 'node:fs/promises';
import type { FastifyInstance } from 'fastify';
import { replyOf } from '@app/admin/console/reply';
import { writeUserFile } from '@app/workspace/files/user-files';
import { FileHandle } from '@shared/api/operation';
import { FILES_PATH } from '@shared/loopback';
import { parseInput } from '@shared/parse';
import type { ConsoleSession } from '@wiring/console-session';

/** A page cannot name a path, so it uploads what the user chose and downloads what is to be saved. */
export function fileRoutes(server: FastifyInstance, session: ConsoleSession): void {
  server.addContentTypeParser('application/octet-stream', (_request, _body, done) => done(null));

  server.post(FILES_PATH, (request) =>
    replyOf(async () => {
      const { name } = parseInput(FileHandle.pick({ name: true }), request.query, 'The upload');
      const { handle, path } = (await session.files()).reserve(name);
      await writeUserFile(path, request.raw, { secret: true, durable: false });
      return handle;
    }),
  );

  server.get<{ Params: { id: string } }>(`${FILES_PATH}/:id`, async (request, response) => {
    const reply = await replyOf(async () => {
      const file = await open((await session.files()).pathOf({ id: request.params.id, name: 'The file' }));
      void response.type('application/octet-stream').header('cache-control', 'no-store').send(file.createReadStream());
    });
    return reply.ok ? response : response.code(404).send(reply);
  });
}
