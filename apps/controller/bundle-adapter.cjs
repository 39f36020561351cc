// A step of the build; src/api/http/nest-fastify.ts says why.
const { appendFileSync, readdirSync, readFileSync } = require('node:fs');
const { buildSync } = require('esbuild');

const outfile = 'dist/apps/controller/src/api/http/nest-fastify.js';
const { metafile } = buildSync({
  entryPoints: ['apps/controller/src/api/http/nest-fastify.ts'],
  outfile,
  bundle: true,
  platform: 'node',
  // The adapter loads a plug-in only for a feature that the controller does not use.
  external: ['fastify', '@fastify/*', '@nestjs/common', '@nestjs/core'],
  metafile: true,
  logLevel: 'warning',
});

const packages = Object.keys(metafile.inputs).flatMap(
  (path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
);
for (const folder of new Set(packages)) {
  const licence = readdirSync(folder).find((file) => /^licen[sc]e/i.test(file));
  const text = `${folder.split('node_modules/').at(-1)}\n\n${readFileSync(`${folder}/${licence}`)}`;
  appendFileSync(outfile, `\n${text.replace(/^/gm, '// ')}\n`);
}
