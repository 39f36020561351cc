import type { Finding } from './benchmark';
import { AIRTIME, AUTO, capacityOf, DEMANDS, detailOf, fixedAt } from './support/carrier-setting';

/** Each idea is turned off alone, on the carrier that `auto` chose with all of them. */
export async function run(): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const { name, settings } of DEMANDS) {
    const whole = await capacityOf([...settings, AIRTIME, ...AUTO]);
    findings.push({
      name: `Capacity over plain unicast: ${name}`,
      value: whole.gain ?? 0,
      detail: detailOf(whole),
    });
    const without = [
      ...['headroom', 'filling', 'merging'].map((idea) => `delivery.without=[${idea}]`),
      'delivery.ahead=0',
    ];
    for (const setting of without) {
      const result = await capacityOf([...settings, AIRTIME, ...fixedAt(whole), setting]);
      findings.push({ name: `  ${setting}`, value: result.gain ?? 0, detail: detailOf(result) });
    }
  }
  return findings;
}
