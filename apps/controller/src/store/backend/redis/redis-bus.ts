import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib';
import type { Redis } from 'ioredis';
import type { Bus } from '../backend';
import type { RedisConnections } from './connections';

const PACKED_FROM_LENGTH = 100_000;
/** No text begins with it, as it is not a byte of UTF-8. */
const PACKED = 0xff;
const QUICK = { params: { [constants.BROTLI_PARAM_QUALITY]: 1 } };

/**
 * Redis cuts off a subscriber that has 32 MB waiting, by default. A batch's answers and events can
 * run to megabytes, but repeat themselves, so long messages go compressed.
 */
function pack(message: string): string | Buffer {
  if (message.length < PACKED_FROM_LENGTH) return message;
  return Buffer.concat([Buffer.of(PACKED), brotliCompressSync(message, QUICK)]);
}

function unpack(bytes: Buffer): string {
  const options = { chunkSize: 2 ** 20 };
  return String(bytes[0] === PACKED ? brotliDecompressSync(bytes.subarray(1), options) : bytes);
}

export function busOver(
  publisher: Redis,
  subscriber: Redis,
  connections: RedisConnections,
  onError: (error: Error) => void,
): Bus {
  // Channels, unlike keys, are shared by all of a server's databases.
  const named = (channel: string): string => `cellcast:${publisher.options.db}:${channel}`;
  return {
    async publish(channel, message) {
      const packed = pack(message);
      await connections.ask(publisher.publish(named(channel), packed), packed.length);
    },
    async subscribe(channel, receive) {
      subscriber.on('messageBuffer', (from: Buffer, bytes: Buffer) => {
        try {
          if (String(from) === named(channel)) receive(unpack(bytes));
        } catch (error) {
          onError(error as Error);
        }
      });
      await connections.ask(subscriber.subscribe(named(channel)));
    },
  };
}
