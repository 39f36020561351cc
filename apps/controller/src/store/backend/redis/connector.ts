import StandaloneConnector, {
  type StandaloneConnectionOptions,
} from 'ioredis/built/connectors/StandaloneConnector';

type Connect = StandaloneConnector['connect'];

/** ioredis hears only a socket's first error. A TLS socket can raise a second, which would end the process. */
export class Connector extends StandaloneConnector {
  constructor(options: unknown) {
    super(options as StandaloneConnectionOptions);
  }

  override async connect(...args: Parameters<Connect>): ReturnType<Connect> {
    const socket = await super.connect(...args);
    return socket.on('error', () => undefined);
  }
}
