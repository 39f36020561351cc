import { type Command, InvalidArgumentError } from 'commander';
import { degreesOf, loadScenario } from '@cellcast/ingest';
import { studyCoverage } from '@cellcast/network';
import type { GeoPosition, Position } from '@cellcast/radio';
import { coveragePage, coverageText } from '@cellcast/report';
import { DISTANCE, parseQuantity } from '@cellcast/units';
import { note } from '../output';
import { printWithPage } from '../page-output';
import { type ScenarioOptions, withScenario } from '../scenario-command';

type AskedPoint = Position | GeoPosition;

interface CoverageFlags extends ScenarioOptions {
  at?: AskedPoint[];
  centre?: boolean;
  html?: string;
}

const FARTHEST_METRES = 1e6;

function pointFlag(text: string, earlier: AskedPoint[] = []): AskedPoint[] {
  const parts = text.split(',').map((part) => part.trim());
  if (parts.length === 2) {
    const [x, y] = parts.map((part) => parseQuantity(DISTANCE, part));
    if (Math.hypot(x, y) <= FARTHEST_METRES) return [...earlier, { x, y }];
    const [lat, lon] = [degreesOf(parts[0], 'NS'), degreesOf(parts[1], 'EW')];
    if (/[NS]/i.test(parts[0]) && Math.abs(lat) <= 90 && Math.abs(lon) <= 180)
      return [...earlier, { lat, lon }];
  }
  throw new InvalidArgumentError(
    'Give metres east and north within 1000 km, such as 200,-50, or degrees such as 37.78N,122.41W.',
  );
}

function run(file: string | undefined, options: CoverageFlags): Promise<void> {
  const scenario = loadScenario(file, options.set, note);
  return printWithPage(options, coverageText, async () => {
    const study = await studyCoverage(scenario, { points: options.at, centreOnly: options.centre });
    return { result: study.result, page: () => coveragePage(study) };
  });
}

export function register(program: Command): void {
  withScenario(program.command('coverage'))
    .option(
      '--at <x,y>',
      'a point, in metres east and north of the centre site (repeatable)',
      pointFlag,
    )
    .option('--centre', 'count only the viewers around the centre site, as 3GPP studies do')
    .option('--html <file>', 'write a report with maps, as one self-contained page')
    .action(run);
}
