import { HOPS } from '../pieces';
import { type FormatPart, HOST, LOCAL_TIME, type LogField, PATH, REQUEST_LINE } from './field';

const VARIABLES = new Map<string, LogField>(
  Object.entries({
    time_local: { name: 'time', pattern: LOCAL_TIME },
    time_iso8601: { name: 'time' },
    msec: { name: 'time', pattern: String.raw`[\d.]+` },
    remote_addr: { name: 'client' },
    proxy_protocol_addr: { name: 'forwarded' },
    http_x_forwarded_for: { name: 'forwarded', pattern: HOPS },
    proxy_add_x_forwarded_for: { name: 'forwarded', pattern: HOPS },
    request: { name: 'url', pattern: REQUEST_LINE },
    request_uri: { name: 'url' },
    uri: { name: 'url', pattern: PATH },
    is_args: { name: 'is_args', pattern: String.raw`\??` },
    args: { name: 'query' },
    query_string: { name: 'query' },
    request_method: { name: 'method' },
    http_user_agent: { name: 'agent' },
    host: { name: 'host', pattern: HOST },
    http_host: { name: 'http_host', pattern: String.raw`[^\s/"]*` },
  }),
);

/** The parts of a `log_format` string. */
export function nginxParts(format: string): FormatPart[] {
  return format.split(/\$(\{\w+\}|\w+)/).map((text, i) => {
    if (i % 2 === 0) return text;
    const name = text.replace(/[{}]/g, '').toLowerCase();
    // An upstream that is tried again has a value for each try.
    return (
      VARIABLES.get(name) ?? { name, pattern: name.startsWith('upstream_') ? HOPS : undefined }
    );
  });
}
