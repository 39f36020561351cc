import { z } from 'zod';
import { name } from '@cellcast/units';
import { LIMITS } from '../../core/limits';
import type { PageRequest } from '../../core/paging';

// The parts of bodies and queries that several modules share.

export const LONGEST_NAME = 2048;

export const newId = name
  .refine((id) => id.length <= LIMITS.idLength, `must have at most ${LIMITS.idLength} characters`)
  .refine(
    (id) => !/^\.\.?$|[\p{Cc}\p{Cs}]/u.test(id),
    'cannot stand in a URL; use printable characters, and more than dots',
  );

function pageQueryOf(limit: number): z.ZodType<PageRequest> {
  return z.strictObject({
    limit: z.int().min(1).max(LIMITS.pageItems).default(limit).describe('The most items to give'),
    cursor: z.int().min(0).default(0).describe('`next` of the page before'),
  });
}
export const pageQuery = pageQueryOf(100);
export const longPageQuery = pageQueryOf(LIMITS.pageItems);
