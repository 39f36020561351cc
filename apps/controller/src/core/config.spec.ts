import { type Flags, readConfig } from './config';

const TOKEN = 'a-token-of-some-length';
const REDIS = 'redis://127.0.0.1:1';

describe('readConfig', () => {
  it('listens on loopback and keeps nothing unless told otherwise', () => {
    const config = readConfig({}, { REDIS_URL: '' });
    expect(config).toMatchObject({ host: '127.0.0.1', anyPort: true, role: 'all', speed: 1 });
    expect(config.dataDir ?? config.redisUrl).toBeUndefined();
  });

  it('prefers a flag to a variable, also where they name different stores', () => {
    const env = { CELLCAST_PORT: '1', CELLCAST_LEASE: '2s', REDIS_URL: REDIS };
    expect(readConfig({ port: '0' }, env)).toMatchObject({
      port: 0,
      anyPort: false,
      leaseMs: 2000,
      redisUrl: REDIS,
    });
    expect(readConfig({ data: '/somewhere' }, env)).toMatchObject({
      dataDir: '/somewhere',
      redisUrl: undefined,
    });
  });

  it('names every bad setting at once, and repeats no secret', () => {
    const env = {
      CELLCAST_ROLE: 'boss',
      CELLCAST_OPERATOR_TOKEN: 'hunter2',
      REDIS_URL: 'http://:hunter2@x',
    };
    const read = () => readConfig({ port: '80.5', queueLimit: '' }, env);
    expect(read).toThrow(
      /--port: .*\nREDIS_URL: .*\nCELLCAST_ROLE: .*\n--queue-limit: .*\nCELLCAST_OPERATOR_TOKEN: /,
    );
    expect(read).not.toThrow(/hunter2/);
  });

  it.each<[Flags, NodeJS.ProcessEnv, RegExp]>([
    [{ host: '0.0.0.0' }, {}, /needs a token/],
    [{ host: '::' }, {}, /needs a token/],
    [{ host: '127.0.0.1.example' }, {}, /needs a token/],
    [{}, { CELLCAST_READ_TOKEN: TOKEN }, /set CELLCAST_OPERATOR_TOKEN too/],
    [{}, { CELLCAST_OPERATOR_TOKEN: TOKEN, CELLCAST_REQUEST_TOKEN: TOKEN }, /are the same/],
    [{ data: 'd', redis: REDIS }, {}, /two stores/],
    [{ role: 'worker' }, {}, /needs a Redis/],
    [{ speed: '0' }, {}, /--speed: must be a number from/],
  ])('refuses %j with %j', (flags, env, message) => {
    expect(() => readConfig(flags, env)).toThrow(message);
  });

  it.each(['localhost', '127.0.0.2', '::1', '[::1]'])('needs no token on %s', (host) => {
    expect(readConfig({ host }, {}).tokens.operator).toBeUndefined();
  });
});
