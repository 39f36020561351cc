import { once } from 'node:events';
import { request } from 'node:http';
import { Controller, Get, type INestApplication } from '@nestjs/common';
import { ExecutionContextHost } from '@nestjs/core/helpers/execution-context-host';
import { z } from 'zod';
import { nestApp } from '../../../../../test/support/nest-app';
import { OPERATIONS } from '../../../../../test/support/operations';
import { AccessGuard } from './access.guard';
import type { WithBody, WithParams } from './input.pipe';
import type { Permission } from './permissions';
import { Route } from './route';
import { RouteTable } from './route-table';

const env = {
  CELLCAST_OPERATOR_TOKEN: 'operator-token-for-tests',
  CELLCAST_REQUEST_TOKEN: 'request-token-for-tests',
  CELLCAST_READ_TOKEN: 'read-token-for-tests',
};
const bearer = (kind: string) => ({ authorization: `Bearer ${kind}-token-for-tests` });

describe('a route added as one method', () => {
  const noteBody = z.strictObject({ stars: z.int().max(5) });

  @Controller()
  class NotesController {
    @Route('POST /v1/videos/{id}/notes', {
      id: 'addNote',
      summary: 'Rate a video',
      permission: 'request',
      body: noteBody,
      answers: { 202: z.looseObject({ video: z.string(), stars: z.int() }) },
    })
    add({ params, body }: WithParams<'id'> & WithBody<typeof noteBody>) {
      return { video: params.id, stars: body.stars };
    }
  }

  const path = '/v1/videos/v1/notes';
  let server: Awaited<ReturnType<typeof nestApp>>;
  beforeAll(async () => {
    server = await nestApp({ env, controllers: [NotesController] });
    await server.app.init();
  });
  afterAll(() => server.app.close());

  it('gets checked input, and answers with its value under its status', async () => {
    const api = server.client(bearer('request'));
    expect(await api.post(path, { stars: '4' })).toMatchObject({
      status: 202,
      body: { video: 'v1', stars: 4 },
    });
    expect((await api.post(path, { stars: 6 })).body).toMatchObject({
      code: 'invalid-input',
      detail: expect.stringMatching(/^body: stars: /),
    });
  });

  it.each([
    ['wrong', 401],
    ['read', 403],
    ['request', 202],
    ['operator', 202],
  ])('answers the %s token with %i', async (kind, status) => {
    expect((await server.client(bearer(kind)).post(path, { stars: 1 })).status).toBe(status);
  });

  it('refuses a call without a token before its body has come', async () => {
    const call = request(server.client().url + path, {
      method: 'POST',
      headers: { 'content-length': 20 },
    });
    call.flushHeaders();
    const [response] = await once(call, 'response');
    call.destroy();
    expect(response.statusCode).toBe(401);
  });

  it('gives the same refusals before the 404 of a path with an empty parameter', async () => {
    const empty = '/v1/videos//notes';
    const api = server.client(bearer('request'));
    expect((await server.client().post(empty, '{')).status).toBe(401);
    expect((await api.post(empty, '{')).status).toBe(400);
    expect((await api.post(empty, {})).status).toBe(404);
  });

  it('is in the OpenAPI document', async () => {
    const { paths } = (await server.client().get('/openapi.json')).body;
    expect(paths['/v1/videos/{id}/notes'].post).toMatchObject({
      operationId: 'addNote',
      summary: 'Rate a video',
      description: 'Where tokens are set, it needs the operator or request token.',
      parameters: [{ in: 'path', name: 'id' }],
      requestBody: {
        content: { 'application/json': { schema: { properties: { stars: { maximum: 5 } } } } },
      },
      responses: {
        202: { content: { 'application/json': { schema: { required: ['video', 'stars'] } } } },
      },
    });
  });

  it('is all that the application has beyond OPERATIONS', () => {
    const served = server.app.get(RouteTable).operations.map(({ id }) => id);
    expect(served).toEqual(['addNote', ...OPERATIONS.map(({ id }) => id)]);
  });
});

describe('a route that declares no permission', () => {
  @Controller()
  class BareController {
    @Get('v1/secret')
    secret() {
      return {};
    }
  }

  @Controller()
  class UnsetController {
    @Route('GET /v1/secret', {
      id: 'getSecret',
      summary: 'A secret',
      permission: undefined as unknown as Permission,
      answers: { 204: null },
    })
    secret() {}
  }

  let app: INestApplication;
  afterEach(() => app.close());

  it.each([BareController, UnsetController])('keeps the port closed: %p', async (controller) => {
    ({ app } = await nestApp({ controllers: [controller] }));
    await expect(app.init()).rejects.toThrow(`${controller.name}.secret declares no permission`);
    expect(app.getHttpServer().listening).toBe(false);
  });

  it('is refused by the guard too, whatever the token', async () => {
    ({ app } = await nestApp({ env }));
    const call = { method: 'GET', headers: bearer('operator'), socket: {} };
    const context = new ExecutionContextHost(
      [call],
      BareController,
      BareController.prototype.secret,
    );
    expect(() => app.get(AccessGuard).canActivate(context)).toThrow('declares no permission');
  });
});
