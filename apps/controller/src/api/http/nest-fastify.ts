// Nest 11's adapter pins a Fastify that has advisories, and an override reaches nobody who installs
// this package. So the build bundles the adapter into this file, where it gets our own Fastify.
export { FastifyAdapter } from '@nestjs/platform-fastify';
