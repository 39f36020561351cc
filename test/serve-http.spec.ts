import { once } from 'node:events';
import { createServer } from 'node:http';
import { gzipSync } from 'node:zlib';
import { cellcastAsync } from './support/cli';
import { view } from './support/outage';
import { serve, type Server } from './support/server';
import { exchange, head } from './support/raw-http';

describe('HTTP', () => {
  let server: Server;
  beforeAll(async () => void (server = await serve()));

  const JSON_TYPE = 'Content-Type: application/json';

  it.concurrent('answers 405 with Allow, to QUERY too', async () => {
    for (const method of ['QUERY', 'PROPFIND', 'OPTIONS', 'TRACE', 'DELETE']) {
      for (const [headers, body] of [
        [[], ''],
        [[JSON_TYPE, 'Content-Length: 2'], '{}'],
      ]) {
        const answer = await exchange(
          server,
          head(`${method} /v1/videos?limit=1`, ...headers),
          body,
        );
        expect(answer).toMatch(/^HTTP\/1.1 405 [^]*allow: GET, HEAD, POST\r[^]*method-not-allowed/);
        expect(await exchange(server, head(`${method} /nowhere`, ...headers), body)).toMatch(
          /^HTTP\/1.1 404/,
        );
      }
    }
    const { status, headers } = await server.post('/v1/videos/v1');
    expect([status, headers.get('allow')]).toEqual([405, 'GET, HEAD, PUT, DELETE']);
    expect((await server.post('/v1/videos/')).status).toBe(404);
  });

  it.concurrent('answers 415 to a coded body', async () => {
    const body = gzipSync('{"video":"v1"}');
    const headers = [JSON_TYPE, 'Content-Encoding: gzip', `Content-Length: ${body.length}`];
    expect(await exchange(server, head('POST /v1/requests', ...headers), body)).toMatch(
      /^HTTP\/1.1 415 [^]*accept-encoding: identity[^]*coded-body/,
    );
    expect((await view(server, undefined, { 'content-encoding': 'identity' })).status).toBe(201);
  });

  it.concurrent("honours If-Match and If-None-Match against a video's ETag", async () => {
    const path = '/v1/videos/tagged';
    const put = (length: number, headers) =>
      server.call('PUT', path, { length, bitrate: 1e6 }, headers);
    expect((await put(60, { 'if-match': '*' })).status).toBe(412);
    const made = await put(60, { 'if-none-match': '*' });
    const etag = made.headers.get('etag');
    expect([made.status, (await put(70, { 'if-none-match': '*' })).status]).toEqual([201, 412]);

    const cached = await server.get(path, { 'if-none-match': `"other", W/${etag}` });
    expect([cached.status, cached.text, cached.headers.get('etag')]).toEqual([304, '', etag]);
    expect((await put(70, { 'if-match': `W/${etag}` })).status).toBe(412);
    const rivals = await Promise.all([80, 90].map((length) => put(length, { 'if-match': etag })));
    expect(rivals.map(({ status }) => status).sort()).toEqual([200, 412]);
    expect((await server.get(path, { 'if-none-match': etag })).status).toBe(200);
    expect((await server.get(path, { 'if-match': etag })).status).toBe(412);

    const remove = (tag) => server.call('DELETE', path, undefined, { 'if-match': tag });
    expect((await remove(etag)).body.code).toBe('changed');
    expect((await remove((await server.get(path)).headers.get('etag'))).status).toBe(204);
    expect((await remove('*')).status).toBe(404);
  });

  it.concurrent('lets no precondition pass unchecked on any other route', async () => {
    const change = { delivery: { channels: 7 } };
    const patch = (headers) => server.call('PATCH', '/v1/areas/default', change, headers);
    for (const headers of [{ 'if-match': '"old"' }, { 'if-none-match': '*' }])
      expect((await patch(headers)).status).toBe(412);
    expect((await server.get('/v1/areas/default')).body.settings.delivery.channels).toBe(200);
    expect((await patch({ 'if-match': '*' })).status).toBe(200);
    expect((await server.get('/v1/status', { 'if-match': '"old"' })).status).toBe(412);
    expect((await server.get('/v1/requests/1-none', { 'if-match': '"old"' })).status).toBe(404);
    const etag = (await server.get('/')).headers.get('etag');
    expect((await server.get('/', { 'if-none-match': etag })).status).toBe(304);
  });

  it.concurrent("sends the credentials in `load`'s URL, or says that it does not", async () => {
    const seen = new Set();
    const gateway = createServer((request, response) => {
      seen.add(request.headers.authorization);
      response.writeHead(401).end();
    });
    await once(gateway.listen(0, '127.0.0.1'), 'listening');
    const args = ['load', `http://me:s%40cret@127.0.0.1:${gateway.address().port}`];
    const plain = await cellcastAsync(args);
    const both = await cellcastAsync(args, { CELLCAST_TOKEN: 'token' });
    gateway.close();
    expect([...seen]).toEqual([`Basic ${btoa('me:s@cret')}`, 'Bearer token']);
    expect(both.stderr).toMatch(/user and password are not sent/);
    expect(plain.stderr + both.stderr).not.toMatch(/cret/);
  });
});
