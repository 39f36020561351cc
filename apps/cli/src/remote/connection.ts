import { Redis } from 'ioredis';
import { InputError } from '@cellcast/kit';
import { redisAddress, redisPlace, tlsOptions } from '../../../controller/src/core/redis-url';
import { note } from '../output';

const CONNECT_MS = 10_000;
const RETRY_MS = 1000;

/** A client that outlasts an outage, holding its commands back meanwhile. The first connection must succeed. */
export async function connect(url: string): Promise<Redis> {
  const address = redisAddress(url);
  const { endpoints, primaryName, username, password, db, parameters } = address;
  const [{ host, port }] = endpoints;
  const tls = tlsOptions(host, address);
  const sentinels = {
    sentinels: endpoints,
    name: primaryName,
    sentinelUsername: parameters.sentinelUsername,
    sentinelPassword: parameters.sentinelPassword,
    sentinelTLS: tls,
    enableTLSForSentinelMode: address.tls,
  };
  const redis = new Redis({
    ...(primaryName ? sentinels : { host, port }),
    username,
    password,
    db,
    tls,
    family: Number(parameters.family) || 0,
    lazyConnect: true,
    keepAlive: CONNECT_MS,
    maxRetriesPerRequest: null,
    retryStrategy: () => RETRY_MS,
  });
  const place = redisPlace(address);
  let timer: NodeJS.Timeout | undefined;
  try {
    await new Promise((resolve, reject) => {
      timer = setTimeout(() => reject(new Error('it does not answer')), CONNECT_MS);
      redis.on('error', reject).connect().then(resolve, reject);
    });
  } catch (error) {
    redis.disconnect();
    const { message } = error as Error;
    const cause = message.startsWith('NOAUTH')
      ? 'it needs a password, as in redis://:PASSWORD@HOST'
      : message;
    throw new InputError(`cannot use ${place}: ${cause}; check --redis`);
  } finally {
    clearTimeout(timer);
  }
  // BullMQ makes copies of the client, and gives up for good on a lazy one whose first try fails.
  redis.options.lazyConnect = false;
  const complain = onceInARow((message) => `${place}: ${message}; trying again`);
  return redis.on('error', complain);
}

export function queueComplaints(): (error: Error) => void {
  return onceInARow((message) => `the queue: ${message}`);
}

/** Says an error's message in these words, unless it is that of the last. */
export function onceInARow(wording: (message: string) => string): (error: Error) => void {
  let last = '';
  return ({ message }) => {
    if (message !== last) note(wording((last = message)));
  };
}
