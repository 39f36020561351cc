import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, stringify } from 'yaml';
import { generatedFiles } from '../grafana/src/files';
import { CLI, describeWithTool, ROOT, scratchFolder, sets } from './support/cli';
import { Client, freePort, serve, until } from './support/server';

interface Board {
  uid: string;
  panels: { title: string; type: string; targets: { expr: string; legendFormat: string }[] }[];
  templating: { list: { type: string; query: string }[] };
}

const scratch = scratchFolder();
const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');
const boards: Board[] = readdirSync(join(ROOT, 'grafana/dashboards')).map((file) =>
  JSON.parse(read(`grafana/dashboards/${file}`)),
);

describe('the generated Grafana files', () => {
  it.each(Object.entries(generatedFiles()))('%s is what `npm run grafana` writes', (path, text) => {
    expect(read(`grafana/${path}`)).toBe(text);
  });

  it('ask each single figure for the present alone, so that an outage shows as no data', () => {
    const figures = boards.flatMap(({ panels }) => panels).filter(({ type }) => type === 'stat');
    expect(figures.length).toBeGreaterThan(10);
    for (const target of figures.flatMap(({ targets }) => targets))
      expect(target).toMatchObject({ instant: true, range: false });
  });

  it('have a rule test in which each alert fires, and a line in the runbook', () => {
    const alerts = read('grafana/rules.yml').match(/(?<=alert: )\w+/g);
    const fired = parse(read('grafana/rules.test.yml')).tests.flatMap(({ alert_rule_test = [] }) =>
      alert_rule_test
        .filter(({ exp_alerts }) => exp_alerts?.length)
        .map(({ alertname }) => alertname),
    );
    expect(new Set(fired)).toEqual(new Set(alerts));
    expect(new Set(read('docs/runbook.md').match(/(?<=`)Cellcast[A-Z]\w+/g))).toEqual(
      new Set(alerts),
    );
  });

  it('are all the dashboards there are', () => {
    expect(boards).toHaveLength(Object.keys(generatedFiles()).length - 1);
  });
});

describeWithTool('prometheus')('Prometheus', () => {
  const TOKEN = 'read-token-for-this-test';
  const children: ChildProcess[] = [];
  afterAll(() =>
    Promise.all(children.map((child) => child.kill('SIGKILL') && once(child, 'exit'))),
  );

  /** deploy/prometheus.yml, with its files in the scratch folder. */
  function config(change: object = {}) {
    const deployed = parse(read('deploy/prometheus.yml'));
    copyFileSync(join(ROOT, 'grafana/rules.yml'), scratch.path('rules.yml'));
    deployed.scrape_configs[0].authorization.credentials_file = scratch.write('token', TOKEN);
    Object.assign(deployed.scrape_configs[0], change);
    deployed.global = { scrape_interval: '500ms', evaluation_interval: '500ms' };
    return scratch.write('prometheus.yml', stringify(deployed));
  }

  it.each([
    ['config', () => ['check', 'config', config()]],
    ['rule tests', () => ['test', 'rules', join(ROOT, 'grafana/rules.test.yml')]],
  ])('passes the %s', (_, args) => {
    const { status, stdout, stderr } = spawnSync('promtool', args(), { encoding: 'utf8' });
    expect({ status, output: stdout + stderr }).toEqual({
      status: 0,
      output: expect.stringContaining('SUCCESS'),
    });
  });

  it('has data for every panel, variable and rule, from a loaded controller', async () => {
    const scenario = sets({
      areas: '[{id: north, cells: 4}, {id: south, cells: 4}]',
      radio: '{bandwidth: 20MHz}',
      tiers: '{levels: 2, size: 10%, placement: planned}',
      'catalog.bitrate': '300kbps',
    });
    const operator = 'operator-token-for-this-test';
    const server = await serve([...scenario, '--data', scratch.path('data'), '--speed', '20'], {
      env: { CELLCAST_OPERATOR_TOKEN: operator, CELLCAST_READ_TOKEN: TOKEN },
    });
    const address = `127.0.0.1:${await freePort()}`;
    const targets = [new URL(server.url).host];
    const flags = [
      `--config.file=${config({ dns_sd_configs: [], static_configs: [{ targets }] })}`,
      `--storage.tsdb.path=${scratch.path('tsdb')}`,
      `--web.listen-address=${address}`,
    ];
    const load = [CLI, 'load', server.url, ...scenario, '--duration', '90s'];
    children.push(
      spawn('prometheus', flags, { stdio: 'ignore' }),
      spawn(process.execPath, load, { stdio: 'ignore', env: { CELLCAST_TOKEN: operator } }),
    );
    const prometheus = new Client(`http://${address}`);
    await until(() =>
      prometheus.get('/-/ready').then(
        ({ status }) => status === 200,
        () => false,
      ),
    );

    // Each wants a finite value, and the labels that its legend or selector names.
    const panels = boards.flatMap(({ panels }) =>
      panels.flatMap(({ targets }) =>
        targets.map(({ expr, legendFormat }) => ({
          expr,
          labels: legendFormat.match(/(?<={{)\w+/g) ?? [],
        })),
      ),
    );
    const variables = boards.flatMap(({ templating }) =>
      templating.list.flatMap(({ query }) => {
        const [, expr, label] = /^label_values\((\w+), (\w+)\)$/.exec(query) ?? [];
        return expr ? [{ expr, labels: [label] }] : [];
      }),
    );
    const ruleSeries = new Set(read('grafana/rules.yml').match(/[\w:]*cellcast_[\w:]+/g));
    let empty = [...panels, ...variables, ...[...ruleSeries].map((expr) => ({ expr, labels: [] }))];
    expect([panels.length > 40, variables.length]).toEqual([true, 3]);

    const hasData = async ({ expr, labels }: (typeof empty)[number]) => {
      const query = expr
        .replaceAll('$__rate_interval', '1m')
        .replaceAll('$area', 'north')
        .replaceAll('$instance', '.+');
      const { body } = await prometheus.get(`/api/v1/query?${new URLSearchParams({ query })}`);
      return body.data?.result.some(
        (series: { metric: object; value: string[] }) =>
          Number.isFinite(Number(series.value[1])) &&
          labels.every((label) => label in series.metric),
      );
    };
    const endMs = performance.now() + 60_000;
    while (empty.length > 0 && performance.now() < endMs) {
      await new Promise((resolve) => setTimeout(resolve, 500));
      const found = await Promise.all(empty.map(hasData));
      empty = empty.filter((_, i) => !found[i]);
    }
    expect(empty).toEqual([]);
  });
});
