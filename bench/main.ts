import { readdirSync } from 'node:fs';
import { formatTable } from '@cellcast/report';
import { type Benchmark, type Bound, REGRESSION, verdictOn } from './benchmark';

const SUFFIX = '.bench.js';

function boundText({ atLeast, atMost }: Bound = {}): string {
  const limit = atLeast ?? atMost;
  return limit === undefined
    ? ''
    : `${atLeast === undefined ? '≤' : '≥'} ${Number(limit.toPrecision(3))}`;
}

async function main(wanted: string[]): Promise<void> {
  const known = readdirSync(__dirname)
    .filter((file) => file.endsWith(SUFFIX))
    .map((file) => file.slice(0, -SUFFIX.length));
  const unknown = wanted.find((name) => !known.includes(name));
  if (unknown) throw new Error(`No benchmark "${unknown}"; there are ${known.join(', ')}`);

  for (const name of wanted.length > 0 ? wanted : known) {
    const findings = await ((await import(`./${name}${SUFFIX}`)) as Benchmark).run();
    if (findings.map(verdictOn).includes(REGRESSION)) process.exitCode = 1;
    const rows = findings.map((finding) => [
      finding.name,
      finding.value,
      boundText(finding),
      boundText(finding.goal),
      verdictOn(finding),
      finding.detail ?? '',
    ]);
    console.log(`${formatTable([name, 'measured', 'bound', 'goal', '', ''], rows)}\n`);
  }
}

main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(error);
  process.exitCode = 2;
});
