import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { degreesOf, loadScenario } from '@cellcast/ingest';
import { sitesOf } from '../libs/network/src/sites';
import { cellcast, cellcastJson, ROOT, scratchFolder } from './support/cli';

const scratch = scratchFolder();

async function read(lines: string[], settings = {}) {
  const { radio } = loadScenario(
    undefined,
    Object.entries({ sites: scratch.write('sites.csv', lines.join('\n')), ...settings }).map(
      ([key, value]) => `radio.layout.${key}=${value}`,
    ),
  );
  const { map, notes } = await sitesOf(radio.layout, radio);
  return { ...map, said: notes.join('\n') };
}

/** The 19 sites of case 1, the centre last. */
const HEXAGON = [-2, -1, 0, 1, 2]
  .flatMap((i) => [-2, -1, 0, 1, 2].map((j) => [i, j]))
  .filter(([i, j]) => Math.abs(i + j) <= 2)
  .map(([i, j]) => [500 * (i + j / 2), 250 * Math.sqrt(3) * j])
  .sort((a, b) => Math.hypot(...b) - Math.hypot(...a));
// A degree at 45° north, by WGS 84.
const inDegrees = ([x, y]) => [45 + y / 111_131.75, 7 + x / 78_846.81];

describe('a file of sites', () => {
  it.each([
    [
      'metres, a row a site',
      ['Name,Easting,Northing', ...HEXAGON.map(([x, y], i) => `n${i},${x + 4e5},${y + 5e6}`)],
    ],
    ['kilometres', ['x (km)\ty (km)', ...HEXAGON.map(([x, y]) => `${x / 1000}\t${y / 1000}`)]],
    [
      'degrees with decimal commas, a row a sector',
      [
        'SITE_ID;Sector;LATITUDE;LONGITUDE;Azimuth (deg);Height (ft);M-Tilt;E-Tilt;Tx Power (W)',
        ...HEXAGON.flatMap((site, i) =>
          [90, 210, -30].map((azimuth, n) =>
            [i, n, ...inDegrees(site), azimuth, 104.9869, 4, 11, 39.8107]
              .join(';')
              .replaceAll('.', ','),
          ),
        ),
      ],
    ],
    [
      'OpenCelliD with no header',
      HEXAGON.flatMap((site, i) =>
        [-1, 0, 2].map((off, n) => {
          const [lat, lon] = inDegrees(site);
          return `LTE,222,1,9,${256 * (i + 900) + n},0,${lon + off / 1e3},${lat - off / 1e3},1000,5,1,1458613761,1491242559,0`;
        }),
      ),
    ],
  ])('gives the SINRs of case 1 from %s', (_, lines) => {
    const file = scratch.write('hexagon.csv', lines.join('\n'));
    const result = cellcastJson([
      'coverage',
      '--set',
      `radio.layout.sites=${file}`,
      '--at',
      '200,50',
    ]);
    expect(result).toMatchObject({ sites: 19, cells: 57 });
    expect(result.points[0].unicastSinrDb).toBeCloseTo(11.222, 2);
    expect(result.points[0].multicastSinrDb).toBeCloseTo(27.768, 2);
  });

  it('makes the sites beyond the radius reserved, then interfering', async () => {
    const lines = ['x,y', ...HEXAGON.map(String)];
    const roles = async (settings) =>
      (await read(lines, settings)).sites
        .map(({ role }) => role[0])
        .sort()
        .join('');
    expect(await roles({ radius: '600m' })).toBe('a'.repeat(7) + 'i'.repeat(12));
    expect(await roles({ radius: '1m', reserved: 1, interferers: 0 })).toBe('a' + 'r'.repeat(6));
  });

  it('says what it assumed, and nothing of what it was given', async () => {
    const bare = await read(['lat,lon', '45,7', '45.01,7']);
    for (const words of [
      'no azimuths for 2 sites',
      '32 m is assumed',
      '15° is assumed',
      '46 dBm is assumed',
      'flatters',
    ])
      expect(bare.said).toContain(words);
    const whole = await read([
      'site,cell,x,y,azimuth,height,tilt,power',
      'A,A1,0,0,10,20,4,40W',
      'A,A2,0,0,10,20,4,43',
      'A,A3,0,0,200,25,6,43',
    ]);
    expect(whole.said).not.toMatch(/no (azimuths|height|tilt|power)/);
    expect(whole.said).toMatch(/left out 1 row with the site and azimuth/);
    expect(whole.sites[0].sectors).toEqual([
      { id: 'A1', azimuth: 10, height: 20, tilt: 4, powerDbm: expect.closeTo(46.02, 2) },
      { id: 'A3', azimuth: 200, height: 25, tilt: 6, powerDbm: 43 },
    ]);
  });

  it("takes one operator's LTE rows", async () => {
    const lines = [
      'radio,mcc,net,cell,lon,lat',
      'LTE,262,1,256,11,48',
      'GSM,262,1,7,11.1,48',
      'LTE,262,2,512,11.2,48',
      'LTE,262,2,768,11.21,48',
    ];
    await expect(read(lines)).rejects.toThrow('262/2 (2 rows) and 262/1 (1 row); choose one');
    const { sites, said } = await read(lines, { operator: '262/02' });
    expect(sites.map(({ id }) => id).sort()).toEqual(['2', '3']);
    expect(said).toMatch(/skipped 1 row: not LTE/);
  });

  it('takes one named operator, one band and only active rows', async () => {
    const lines = [
      'site,Operator,Band,Active,x,y,azimuth',
      'a,O2,800,True,0,0,5',
      'a,O2,2100,True,0,0,10',
      'b,o2,800,True,500,0,9',
      'c,O2,800,False,0,500,5',
      'd,Vodafone,800,True,90,0,5',
    ];
    await expect(read(lines)).rejects.toThrow('O2 (3 rows) and Vodafone (1 row)');
    const azimuths = async (settings) =>
      (await read(lines, settings)).sites.flatMap(({ sectors }) =>
        sectors.map(({ azimuth }) => azimuth),
      );
    expect(await azimuths({ operator: 'O2' })).toEqual([5, 9]);
    expect(await azimuths({ operator: 'O2', band: 2100 })).toEqual([10]);
    await expect(read(lines, { operator: 'O2', band: 700 })).rejects.toThrow('it has 800 (2 rows)');
  });

  it('reads lists of azimuths, both tilts and a radiated power', async () => {
    const header =
      'x;y;Azimuth;Mechanical Downtilt (°);Additional Electrical Downtilt (°);Power (EIRP)';
    const { sites } = await read([
      header,
      '0;0;0/120/240;2;4;57',
      '500;0;60,180;2;4;57',
      '0;500;60,5;2;4;57',
    ]);
    expect(sites.map(({ sectors }) => sectors.map(({ azimuth }) => azimuth))).toEqual([
      [0, 120, 240],
      [60, 180],
      [60.5],
    ]);
    expect(sites[0].sectors[0]).toMatchObject({ tilt: 6, powerDbm: 43 });
  });

  it.each([
    [['x,y,tilt', '0,0,-6', '500,0,-4'], /median tilt is -5°/],
    [['x,y,height', '0,0,545', '500,0,545'], /not the sea/],
    [['x,y,power', '0,0,15.2', '500,0,15.2'], /reference signal/],
    [['x,y,azimuth', '0,0,360', '500,0,360'], /one 70° sector/],
    [['x,y', '0,0', '2,0', '500,0'], /2 sites, such as "s\d", are within 10 m/],
    [['x,y', '0,0', '500,0', '0,500', '0,111000'], /"s4" is 111 km from any other/],
    [['x,y,Beamwidth', '0,0,33'], /ignored "Beamwidth"/],
  ])('doubts %j', async (lines, doubt) => expect((await read(lines)).said).toMatch(doubt));

  it('reads what a spreadsheet makes of cell ids, and no row of totals', async () => {
    const cells = [
      'radio;mcc;net;cell;lon;lat',
      'LTE;262;1;2.560.001;11;48',
      'LTE;262;1;768.0;11,01;48',
      ';;;x;;',
    ];
    expect((await read(cells)).sites.map(({ id }) => id).sort()).toEqual(['10000', '3']);
    expect((await read(['name,x,y', 'a,0,100', 'b,500,100', 'Total,500,200'])).sites).toHaveLength(
      2,
    );
  });

  it.each([
    [['lat,lon', '-122.4,37.8'], /line 2: .* seem to be swapped/],
    [['lat,lon', '11.5E,48.1N'], /seem to be swapped/],
    [
      ['lat,lon', '48.1,11.5', '48.2,11.5', '11.6,48.1'],
      /line 4, .* swapped, going by the other rows/,
    ],
    [['lat,lon', '95,200'], /impossible/],
    [['lat,lon', '4182000,551000'], /if they are metres/],
    [['lat,lon', '48.1,11.5', '0,0'], /line 3: .* missing position/],
    [['lat,lon', '48.1,11.5', '48.2,11.5', '-48.1,11.5'], /line 4 is 10,\d+ km/],
    [['X,Y', '11.5,48.1', '11.6,48.2'], /for degrees, set radio.layout.columns.lon="X"/],
    [['x,y', '691.558,5334.007', '692.1,5334.5'], /for kilometres/],
    [['x,y,Tilt,Electrical Tilt', '0,0,2,4'], /total tilt or the mechanical one/],
    [['lat,x', '48,5'], /mixes degrees and metres/],
    [['site,x,y', 'A,0,0', 'A,900,0'], /lines 2 and 3 put site "A" in places 900 m apart/],
    [['x,y,azimuth', '0,0,400'], /azimuth "400"/],
    [['site,x,y,azimuth', 'A,0,0,10', 'A,0,0,'], /line 3 has no azimuth/],
    [['site,town', 'A,B'], /no lat column|no header/],
  ])('refuses %j', (lines, message) => expect(read(lines)).rejects.toThrow(message));

  it.each([
    [`37°46'48"N`, 37.78],
    ['S 37 46.8', -37.78],
    ['-37:46:48', -37.78],
    ['37,78', 37.78],
    ['37 61', NaN],
    ['-37.78S', NaN],
  ])('reads %s as %d degrees', (text, degrees) =>
    expect(degreesOf(text, 'NS')).toEqual(Number.isNaN(degrees) ? NaN : expect.closeTo(degrees, 9)),
  );

  it('keeps its ids as text on the page, and is never written over', () => {
    const file = scratch.write('odd.csv', 'site,x,y\n<script>,0,0\nb,500,0\n');
    const args = ['coverage', '--set', `radio.layout.sites=${file}`, '--html'];
    const { stdout } = cellcast([...args, '-']);
    expect(stdout).toContain('Site &#60;script&#62;');
    expect(stdout).not.toMatch(/<script|NaN/);
    expect(cellcast([...args, file])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/is an input/),
    });
    expect(readFileSync(file, 'utf8')).toMatch(/^site,x,y/);
  });

  it('is found beside its scenario, and takes points in degrees', () => {
    const town = ['coverage', join(ROOT, 'examples/town.yaml')];
    const { centre, points } = cellcastJson([...town, '--at', '45.001N,7E']);
    expect(centre).toMatchObject({ lat: 45, lon: 7 });
    expect(points[0]).toMatchObject({ x: 0, y: expect.closeTo(111.13, 1) });
    expect(cellcast([...town, '--at', '45.001,7']).stderr).toMatch(/add the hemispheres/);
  });
});
