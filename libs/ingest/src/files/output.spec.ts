import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { scratchFolder } from '../../../../test/support/cli';
import { OutputFile, writeOutput } from './output';

const scratch = scratchFolder();
const textOf = (path: string) => fs.readFileSync(path, 'utf8');
const long = 'é'.repeat(1_500_000);

test('the old file stays, with nothing beside it, until the new one is whole', () => {
  const path = scratch.write('out', 'old');
  fs.chmodSync(path, 0o640);
  const file = new OutputFile(path);
  file.write(long);
  expect([textOf(path), fs.readdirSync(scratch.folder)]).toEqual(['old', ['out']]);
  file.commit('end');
  file.discard();
  expect(textOf(path) === `${long}end`).toBe(true);
  expect([fs.statSync(path).mode & 0o777, fs.readdirSync(scratch.folder)]).toEqual([
    0o640,
    ['out'],
  ]);
});

test('a discarded file changes nothing', () => {
  const file = new OutputFile(scratch.write('kept', 'old'));
  file.write(long);
  file.discard();
  file.commit();
  expect(textOf(file.path)).toBe('old');
});

test('a link stays a link, even one that points at nothing yet', () => {
  fs.symlinkSync('target', scratch.path('link'));
  for (const text of ['first', 'second']) {
    writeOutput(scratch.path('link'), text);
    expect([fs.readlinkSync(scratch.path('link')), textOf(scratch.path('target'))]).toEqual([
      'target',
      text,
    ]);
  }
});

test('a pipe stays a pipe, and gets the text', async () => {
  const pipe = scratch.path('pipe');
  execFileSync('mkfifo', [pipe]);
  const reader = spawn('cp', [pipe, scratch.path('received')]);
  writeOutput(pipe, 'through');
  await once(reader, 'exit');
  expect([fs.statSync(pipe).isFIFO(), textOf(scratch.path('received'))]).toEqual([true, 'through']);
});

test.each([
  [scratch.path('no/such'), 'its folder does not exist'],
  [scratch.folder, 'it is a folder'],
  ['', 'is empty'],
])('a bad path is refused before any work (%#)', (path, message) => {
  expect(() => new OutputFile(path)).toThrow(message);
});
