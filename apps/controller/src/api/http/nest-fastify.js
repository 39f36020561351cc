// Nest 11's adapter pins a Fastify that has advisories, and an override reaches nobody who installs
// this package. So the build bundles the adapter, which then gets our own Fastify.
module.exports = require('@nestjs/platform-fastify');
