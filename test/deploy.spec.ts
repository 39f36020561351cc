import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, parseAllDocuments } from 'yaml';
import { cellcast, CLI, describeWithTool, ROOT } from './support/cli';
import { Client, redis, serve, until } from './support/server';

interface Service {
  command?: string[];
  environment?: Record<string, string>;
  volumes?: string[];
  ports?: string[];
}

const DEPLOY = join(ROOT, 'deploy');
const read = (path: string) => readFileSync(join(DEPLOY, path), 'utf8');
const services: Record<string, Service> = parse(read('compose.yaml'), { merge: true }).services;
const manifest = (name: string) => parseAllDocuments(read(`kubernetes/${name}.yaml`))[0].toJS();
const container = (name: string) => manifest(name).spec.template.spec.containers[0];

/** Stands in for deploy/.env, and for the mount of the scenario. */
const filled = (text: string) =>
  text
    .replace(/\$\{(\w+):\?[^}]*\}/g, 'test-value-of-$1')
    .replace('/etc/cellcast/scenario.yaml', join(DEPLOY, 'scenario.yaml'));

describe('the deployment files', () => {
  it('give no secret a default, and publish ports on loopback only', () => {
    const all = Object.values(services);
    const secrets = all
      .flatMap(({ environment }) => Object.entries(environment ?? {}))
      .filter(([name]) => /PASSWORD|TOKEN|AUTH|REDIS_URL/.test(name));
    expect(secrets.length).toBeGreaterThan(10);
    expect(secrets.filter(([, value]) => !/\$\{\w+:\?/.test(value))).toEqual([]);
    expect(all.flatMap(({ ports }) => ports ?? [])).toEqual([
      '127.0.0.1:8080:8080',
      '127.0.0.1:3000:3000',
    ]);
  });

  it('name only files that exist', () => {
    const { resources, patches, configMapGenerator } = parse(read('kustomization.yaml'));
    const named = [
      ...Object.values(services).flatMap(
        ({ volumes }) => volumes?.join(' ').match(/(?<=^| )\.[^:]+/g) ?? [],
      ),
      ...resources,
      patches[0].path,
      ...configMapGenerator.flatMap(({ files }: { files: string[] }) => files),
      ...[...read('Dockerfile').matchAll(/^COPY (?!--from)(.*) \S+$/gm)].flatMap(([, sources]) =>
        sources.split(' ').map((source) => `../${source}`),
      ),
    ];
    expect(named.length).toBeGreaterThan(20);
    expect(named.filter((path) => !existsSync(join(DEPLOY, path)))).toEqual([]);
    expect(read('Dockerfile')).toContain(`"${CLI.replace(ROOT, '/app')}"`);
  });

  it('start the same commands in Compose and Kubernetes', () => {
    for (const role of ['api', 'worker'])
      expect(container(role).args).toEqual(services[role].command);
    expect(container('sweep-worker').args[0]).toBe(services['sweep-worker'].command?.[0]);
    const names = container('controller-pod').env.map(({ name }: { name: string }) => name);
    expect(names).toEqual(expect.arrayContaining(Object.keys(services.api.environment ?? {})));
  });
});

describeWithTool('redis-server')("Compose's services, run as plain processes", () => {
  it('pass their probes, and take its load', async () => {
    const password = (services.redis.command as string[]).slice(2).map(filled);
    const store = await redis(['--include', join(DEPLOY, 'redis.conf'), ...password]);
    const envOf = ({ environment = {} }: Service) =>
      Object.fromEntries(
        Object.entries(environment).map(([name, value]) => [
          name,
          filled(value).replace('redis:6379', new URL(store.url).host),
        ]),
      );
    const start = (service: Service) =>
      serve((service.command as string[]).slice(1).map(filled), { env: envOf(service) });
    const [api, worker] = await Promise.all([start(services.api), start(services.worker)]);

    const { startupProbe, livenessProbe, readinessProbe } = container('controller-pod');
    const scraping = { authorization: `Bearer ${envOf(services.api).CELLCAST_READ_TOKEN}` };
    for (const server of [api, worker]) {
      for (const { httpGet } of [startupProbe, livenessProbe, readinessProbe]) {
        await until(async () => (await server.get(httpGet.path)).status === 200);
      }
      await until(() => new Client(server.url, scraping).metric('cellcast_ready'));
      expect(server.process.stderr).not.toMatch(/evict|append/i);
    }
    await until(async () => (await api.get('/v1/status', scraping)).body.areas.length === 2);

    const args = (services.load.command as string[]).map((arg) =>
      filled(arg).replace('http://api:8080', api.url),
    );
    const { stdout } = cellcast([...args, '--rate', '200', '--requests', '40', '--json'], {
      env: envOf(services.load),
    });
    expect(JSON.parse(stdout)).toMatchObject({ accepted: 40, passed: true });
  });
});
