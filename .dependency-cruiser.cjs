// Top to bottom: a part may import only the parts after it.
const impure = [
  'apps/cli',
  'apps/controller',
  'apps/dashboard',
  'libs/cellcast',
  'libs/report',
  'libs/sweep',
  'libs/plugins',
  'libs/load',
  'libs/receiver',
  'libs/wire',
  'libs/emulator',
  'libs/sender',
  'libs/media',
  'libs/cache-sim',
  'libs/network',
  'libs/demand',
  'libs/solver',
  'libs/ingest',
];
const controller = ['api', 'worker', 'store', 'core'].map((name) => `apps/controller/src/${name}`);
const pure = require('./libs/pure.json').map((name) => `libs/${name}`);
const layers = [...impure, ...pure];

// The packages that pure code may use. test/architecture.spec.ts checks what they load in turn.
const purePackages = ['zod', 'fastest-levenshtein', 'iconv-lite', 'saxes'];

const importsDownward = (parts) =>
  parts.slice(1).map((part, above) => ({
    name: `${part}-imports-downward`,
    severity: 'error',
    from: { path: `^${part}/` },
    to: { path: `^(${parts.slice(0, above + 1).join('|')})/` },
  }));

module.exports = {
  forbidden: [
    { name: 'no-circles', severity: 'error', from: {}, to: { circular: true } },
    ...importsDownward(layers),
    ...importsDownward(controller),
    {
      name: 'every-library-has-a-layer',
      severity: 'error',
      from: {},
      to: { path: '^libs/', pathNot: `^(${layers.join('|')})/` },
    },
    {
      name: 'libs-need-no-nest-or-redis',
      severity: 'error',
      from: { path: '^libs/' },
      to: { path: 'node_modules/(@nestjs|bullmq|ioredis)/' },
    },
    {
      // Pure libraries import only each other, so this holds through any chain of imports.
      name: 'pure-libraries-load-no-io',
      severity: 'error',
      from: { path: `^(${pure.join('|')})/` },
      to: { pathNot: [`^(${pure.join('|')})/`, `node_modules/(${purePackages.join('|')})/`] },
    },
    {
      name: 'the-audit-stands-alone',
      severity: 'error',
      from: { path: '^libs/emulator/src/audit/' },
      to: { path: '^libs/(area|planner|scheduler)/' },
    },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    exclude: { path: '\\.spec\\.ts$' },
    tsConfig: { fileName: 'tsconfig.json' },
    tsPreCompilationDeps: true,
  },
};
