import type { Finding } from './benchmark';
import { AIRTIME, AUTO, capacityOf, DEMANDS, detailOf } from './support/carrier-setting';

/** Moving viewers take some fifty times as long to simulate. */
const VIEWERS = [
  { name: 'a buffer of 5 minutes', settings: ['terminal.buffer=5min'], precision: '3%' },
  { name: 'half leave early', settings: ['demand.viewers.leave=50%'], precision: '3%' },
  { name: 'all at 30 km/h', settings: ['demand.viewers.speed=30km/h'], precision: '10%' },
];

export async function run(): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const { name, settings, precision } of VIEWERS) {
    for (const demand of DEMANDS) {
      const all = [...settings, ...demand.settings, AIRTIME];
      const [both, ahead] = await Promise.all([
        capacityOf([...all, ...AUTO], precision),
        capacityOf([...all, 'radio.subframes=0'], precision),
      ]);
      const plain = `; plain unicast holds ${both.unicastViewers.toFixed(0)}`;
      findings.push(
        {
          name: `With ${name}: ${demand.name}`,
          value: both.gain ?? 0,
          detail: detailOf(both) + plain,
        },
        {
          name: '  sent ahead, with no multicast',
          value: ahead.gain ?? 0,
          detail: detailOf(ahead),
        },
      );
    }
  }
  return findings;
}
