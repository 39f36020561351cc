import type { KnownFormat } from '../../tables/known-format';
import { entryOf, ONLY_FETCHES, QUOTED, REQUEST } from './pieces';

/** An Application Load Balancer's line is a Classic one's with the type of request in front. */
export const AWS_LOAD_BALANCER: KnownFormat = {
  name: 'AWS Elastic Load Balancing',
  ...ONLY_FETCHES,
  entry: entryOf(
    String.raw`(?:\w+ )?(?<time>\d{4}-\S+Z) \S+`,
    String.raw`(?<client>\S+):\d+ \S+(?: -?[\d.]+){3}`,
    String.raw`(?<status>\d+|-) \S+ \d+ \d+`,
    `${REQUEST}(?: "(?<agent>${QUOTED})")?`,
  ),
};
