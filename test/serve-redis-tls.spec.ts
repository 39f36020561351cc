import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { createServer } from 'node:tls';
import { cellcastAsync, CLI, describeWithTool, scratchFolder } from './support/cli';
import { freePort, redis, serve, until } from './support/server';

const scratch = scratchFolder();

describeWithTool('redis-server')('a Redis behind TLS', () => {
  const [key, certificate] = [scratch.path('key.pem'), scratch.path('certificate.pem')];
  let url: string;
  let store;

  beforeAll(async () => {
    const selfSigned =
      'req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=localhost -addext subjectAltName=IP:127.0.0.1,DNS:localhost,DNS:redis.test';
    execFileSync('openssl', [...selfSigned.split(' '), '-keyout', key, '-out', certificate], {
      stdio: 'pipe',
    });
    const port = String(await freePort());
    store = await redis([
      '--tls-port',
      port,
      '--tls-auth-clients',
      'no',
      '--tls-key-file',
      key,
      '--tls-cert-file',
      certificate,
    ]);
    url = `rediss://127.0.0.1:${port}`;
  });

  it('is used when its certificate is trusted', async () => {
    const server = await serve(['--redis', url], { env: { NODE_EXTRA_CA_CERTS: certificate } });
    expect((await server.post('/v1/requests', { video: 'v1' })).status).toBe(201);
    await server.stop();
  });

  it('carries a sweep when its certificate is trusted, and else says why not', async () => {
    const sweep = ['sweep', '--vary', 'cache.size=0%,10%', '--redis', url];
    const refused = await cellcastAsync(sweep);
    expect([refused.status, refused.stderr]).toEqual([2, expect.stringMatching(/self.signed/)]);

    const trust = { NODE_EXTRA_CA_CERTS: certificate };
    const worker = spawn(
      process.execPath,
      [CLI, 'sweep-worker', '--redis', url, '--threads', '1'],
      {
        env: { ...process.env, ...trust },
        stdio: 'ignore',
      },
    );
    const ended = once(worker, 'exit');
    const { stdout } = await cellcastAsync(sweep, trust);
    worker.kill();
    await ended;
    expect(stdout).toMatch(/264\.79[^]*162\.04/);
  });

  it('is tried again and again when it is not, with the cause in the log', async () => {
    const before = store.stdout.length;
    const server = await serve(['--redis', url]);
    const failedHandshakes = () => store.stdout.slice(before).match(/Error accepting/g)?.length;
    await until(() => failedHandshakes() >= 12 || !server.process.runs);
    expect((await server.post('/v1/requests', { video: 'v1' })).status).toBe(503);
    expect(server.process.stderr).toMatch(/self.signed certificate/);
    expect((await server.get('/readyz')).body.detail).toMatch(/certificate is not trusted/);
    await server.stop();
  });

  it.each([
    ['localhost', '?family=4', 'localhost'],
    ['127.0.0.1', '?servername=redis.test', 'redis.test'],
  ])('is reached at %s%s through a gateway that routes by name', async (host, query, name) => {
    const identity = { key: readFileSync(key), cert: readFileSync(certificate) };
    const gateway = createServer(identity, (client) => {
      if (client.servername !== name) return void client.destroy();
      const inner = connect(store.port, '127.0.0.1');
      for (const socket of [client, inner]) socket.on('error', () => socket.destroy());
      client.pipe(inner).pipe(client);
    });
    await once(gateway.listen(0, '127.0.0.1').unref(), 'listening');
    const server = await serve(['--redis', `rediss://${host}:${gateway.address().port}${query}`], {
      env: { NODE_EXTRA_CA_CERTS: certificate },
    });
    expect((await server.post('/v1/requests', { video: 'v1' })).status).toBe(201);
    await server.stop();
    gateway.close();
  });
});
