import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Workload } from '@cellcast/demand';
import { InputError } from '@cellcast/kit';
import type { Scenario } from '@cellcast/scenario';
import { createServer } from './api/server';
import type { Config } from './core/config';
import { EventHub } from './events/event-hub';
import { LIMITS } from './core/limits';
import { createLogger } from './core/log';
import { ProcessMetrics } from './core/process-metrics';
import { firstNetwork, type Network } from './network/network';
import { PlanPool } from './planning/plan-pool';
import { Runtime } from './store/store-connector';
import { SYSTEM_TIME, type TimeSource } from './writer/clock';

const POLL_MS = 10;
const LAST_ANSWERS_MS = 1000;
const LISTEN_BACKLOG = 4096;

const LISTEN_FIXES: Record<string, string | undefined> = {
  EADDRINUSE:
    'another program has the port; choose another with --port, or any free one with --port 0',
  EACCES: 'this user may not use the port; choose one above 1023 with --port',
};

async function listen(server: Server, { host, port, anyPort }: Config): Promise<void> {
  try {
    await once(server.listen({ host, port, backlog: LISTEN_BACKLOG }), 'listening');
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    if (anyPort && code === 'EADDRINUSE')
      return void (await once(server.listen({ host, port: 0 }), 'listening'));
    const fix =
      LISTEN_FIXES[code] ?? `it is not an address of this machine (${code}); check --host`;
    throw new InputError(`cannot listen on ${host}, port ${port}: ${fix}`);
  }
}

async function waitUntil(done: () => boolean, longestMs: number): Promise<void> {
  const endMs = performance.now() + longestMs;
  while (!done() && performance.now() < endMs) await sleep(POLL_MS);
}

interface Address {
  url: string;
  port: number;
}

/** One process of the controller. */
export class Controller {
  private readonly runtime: Runtime;
  private server?: Server;
  private starting?: Promise<Address>;

  private constructor(config: Config, first: Network, time: TimeSource) {
    const metrics = new ProcessMetrics();
    const services = {
      name: `${Date.now().toString(36)}${randomBytes(2).toString('hex')}-${hostname()}-${process.pid}`,
      config,
      scenario: first.scenario,
      time,
      log: createLogger(config.logLevel),
      metrics,
      events: new EventHub(),
      plans: new PlanPool(metrics),
    };
    this.runtime = new Runtime(services, first);
  }

  static async create(
    config: Config,
    scenario: Scenario,
    workload: Workload,
    time = SYSTEM_TIME,
  ): Promise<Controller> {
    return new Controller(config, await firstNetwork(scenario, workload), time);
  }

  /** Listens at once, so that probes get an answer, and resolves when the areas are open. */
  start(): Promise<Address> {
    return (this.starting = this.open());
  }

  private async open(): Promise<Address> {
    const { config, log } = this.runtime.services;
    const app = await createServer(this.runtime);
    await app.getHttpAdapter().getInstance().ready();
    const server = (this.server = app.getHttpServer() as Server);
    await listen(server, config);
    await this.runtime.start();
    const { address, port } = server.address() as AddressInfo;
    const url = `http://${address.includes(':') ? `[${address}]` : address}:${port}`;
    log.info({ url, role: config.role, speed: config.speed, demo: config.demo }, 'listening');
    return { url, port };
  }

  /** Takes no new work, answers what it has taken, and stores each area whole. */
  async stop(): Promise<void> {
    const { runtime } = this;
    runtime.draining = true;
    await this.starting?.catch(() => undefined);
    await runtime.services.plans.close();
    const { server } = this;
    runtime.services.events.close();
    await waitUntil(() => !runtime.current?.dispatcher.depth, LIMITS.answerMs);
    await runtime.stop();

    if (!server?.listening) return;
    let closed = false;
    server.close(() => (closed = true));
    await waitUntil(() => (server.closeIdleConnections(), closed), LAST_ANSWERS_MS);
    server.closeAllConnections();
  }
}
