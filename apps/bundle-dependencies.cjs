// Two dependencies cannot be loaded as they are published. Each of these files says why.
const { readdirSync, readFileSync, writeFileSync } = require('node:fs');
const { buildSync } = require('esbuild');

const ENTRIES = [
  'apps/controller/src/api/http/nest-fastify.js',
  'libs/media/src/raptorq-package.js',
];

const { metafile } = buildSync({
  entryPoints: ENTRIES,
  outbase: '.',
  outdir: 'dist',
  bundle: true,
  platform: 'node',
  // The adapter loads a plug-in only for a feature that the controller does not use.
  external: ['fastify', '@fastify/*', '@nestjs/common', '@nestjs/core'],
  define: { 'import.meta.url': 'undefined' },
  metafile: true,
  logLevel: 'warning',
});

const folders = Object.keys(metafile.inputs).flatMap(
  (path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
);
const licences = [...new Set(folders)].map((folder) => {
  const file = readdirSync(folder).find((name) => /^licen[sc]e/i.test(name));
  return `${folder.split('node_modules/').at(-1)}\n\n${readFileSync(`${folder}/${file}`)}`;
});
writeFileSync('dist/apps/bundled-licences.txt', licences.join('\n\n'));
