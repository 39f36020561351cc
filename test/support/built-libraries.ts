// End-to-end tests take the libraries from the build. Outside Jest's sandbox they run faster, and
// are loaded and optimised once for all files.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';

const BUILT = join(__dirname, '../../dist/libs');

for (const name of readdirSync(BUILT))
  jest.doMock(`@cellcast/${name}`, () => requireOutside(join(BUILT, name, 'src')));
