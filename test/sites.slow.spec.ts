import { cellcastJson, publicData, sets } from './support/cli';

const extract = publicData('data/sites/opencellid-san-francisco.csv');
extract.describe("OpenCelliD's San Francisco", () => {
  it('has 549 sites, and a capacity downtown', () => {
    const sites = sets({ 'radio.layout.sites': extract.path, 'radio.bandwidth': '20MHz' });
    expect(cellcastJson(['coverage', ...sites])).toMatchObject({ sites: 549, cells: 1647 });
    const downtown = sets({ 'radio.layout.radius': '500m', 'radio.subframes': 1 });
    expect(
      cellcastJson(['capacity', ...sites, ...downtown, '--precision', '10%']).viewers,
    ).toBeGreaterThan(1);
  });
});
