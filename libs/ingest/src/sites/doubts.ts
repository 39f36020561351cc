import { counted, formatFixed, formatNumber, middleOf, quoted } from '@cellcast/kit';
import { distanceBetween, type Sector, type Site } from '@cellcast/radio';

const SAME_MAST_METRES = 10;
const ISOLATED = { metres: 10_000, timesUsual: 10 };

const UNLIKELY: [
  field: keyof Omit<Sector, 'id'>,
  isUnlikely: (value: number) => boolean,
  doubt: string,
][] = [
  ['tilt', (degrees) => degrees < 0, 'tilt is %°, which points up; a downtilt is positive here'],
  ['height', (metres) => metres > 150, 'height is % m; it must be above the ground, not the sea'],
  [
    'powerDbm',
    (dbm) => dbm < 24,
    "power is % dBm; it must be the whole cell's, not a reference signal's",
  ],
];

function onPositions(sites: readonly Site[]): (string | false)[] {
  if (sites.length < 2) return [];
  const gaps = sites.map((site) =>
    sites.reduce(
      (least, other) => (other === site ? least : Math.min(least, distanceBetween(site, other))),
      Infinity,
    ),
  );
  const crowded = sites.filter((_, i) => gaps[i] < SAME_MAST_METRES);
  const widest = Math.max(...gaps);
  return [
    crowded.length > 0 &&
      `${counted(crowded.length, 'site')}, such as ${quoted(crowded[0].id)}, are within ${SAME_MAST_METRES} m of another and interfere with it; ` +
        'if they are one mast on two bands, keep one band',
    widest > Math.max(ISOLATED.metres, ISOLATED.timesUsual * middleOf(gaps)) &&
      `site ${quoted(sites[gaps.indexOf(widest)].id)} is ${formatFixed(widest / 1000, 0)} km from any other, and its viewers are spread far around it; check its position`,
  ];
}

/** What is possible in a list of sites, but more likely a mistake or another convention. */
export function doubtsAbout(sites: readonly Site[]): string[] {
  const sectors = sites.flatMap((site) => site.sectors);
  const onValues = UNLIKELY.map(([field, isUnlikely, doubt]) => {
    const values = sectors.flatMap((sector) => sector[field] ?? []);
    const usual = middleOf(values);
    return isUnlikely(usual) && `the median ${doubt.replace('%', formatNumber(usual))}`;
  });
  const faceOneWay =
    sites.length > 1 && sectors.every(({ azimuth }) => azimuth === sectors[0].azimuth);
  return [
    ...onPositions(sites),
    ...onValues,
    faceOneWay &&
      `every site has one 70° sector at ${sectors[0].azimuth}°; for sites that serve all round, set radio.layout.columns.azimuth=false`,
  ].filter((doubt) => doubt !== false);
}
