import type { Redis } from 'ioredis';
import { STORE_FORMAT } from '../backend';

// KEYS[1] is always the hash of leases, whose values are "TOKEN EXPIRY WORKER".
const LEASES = `
local function now()
  local time = redis.call('TIME')
  return time[1] * 1000 + math.floor(time[2] / 1000)
end
local function lease(area)
  return string.match(redis.call('HGET', KEYS[1], area) or '', '^(%S+) (%d+) (.*)$')
end
local function grant(area, token, expiry, worker)
  redis.call('HSET', KEYS[1], area, string.format('%s %.0f %s', token, expiry, worker))
end
-- An expiry far ahead was set before the clock stepped back.
local function running(expiry, at)
  return tonumber(expiry) > at and tonumber(expiry) < at + 120000
end
`;

// ARGV[1] is the area and ARGV[2] the token.
const FENCED = `${LEASES}
if lease(ARGV[1]) ~= ARGV[2] then return redis.error_reply('FENCED') end
`;

const SCRIPTS = {
  /** KEYS: format 1's workers, format, later formats' workers. ARGV: the format just read, or ''. Gives 0 while older workers run. */
  markFormat: `${LEASES}
local found = redis.call('GET', KEYS[2]) or ''
if found == '${STORE_FORMAT}' then return 1 end
if found ~= ARGV[1] then return redis.error_reply('ERR another release is opening the store') end
for _, expiry in ipairs(redis.call('HVALS', found == '1' and KEYS[1] or KEYS[3])) do
  if found ~= '' and running(expiry, now()) then return 0 end
end
if found == '1' then
  -- Format 1's heartbeat does not read the mark. A string here fails it, so that it connects again and does.
  redis.call('SET', KEYS[1], 'moved')
end
redis.call('SET', KEYS[2], '${STORE_FORMAT}')
return 1`,

  /** KEYS: registry. ARGV: revision, entry, whether it replaces the rest. */
  appendRegistry: `
local last = redis.call('XREVRANGE', KEYS[1], '+', '-', 'COUNT', 1)[1]
if (last and tonumber(string.match(last[1], '^%d+')) or 0) + 1 ~= tonumber(ARGV[1]) then return 0 end
redis.call('XADD', KEYS[1], ARGV[1] .. '-0', 'entry', ARGV[2])
if ARGV[3] == '1' then redis.call('XTRIM', KEYS[1], 'MAXLEN', 1) end
return 1`,

  /** KEYS: leases, workers, format. ARGV: worker or '', ttl, then an area and a token for each lease. */
  heartbeat: `${LEASES}
local format = redis.call('GET', KEYS[3])
if not format then return redis.error_reply('ERR the stored data is gone') end
if format ~= '${STORE_FORMAT}' then return redis.error_reply('ERR the store is now in format version ' .. format) end
local at = now()
if ARGV[1] ~= '' then redis.call('HSET', KEYS[2], ARGV[1], string.format('%.0f', at + ARGV[2])) end
for i = 3, #ARGV, 2 do
  local token, _, worker = lease(ARGV[i])
  if token == ARGV[i + 1] then grant(ARGV[i], token, at + ARGV[2], worker) end
end
local workers, areas = {}, {}
local known = redis.call('HGETALL', KEYS[2])
for i = 1, #known, 2 do
  if running(known[i + 1], at) then table.insert(workers, known[i])
  else redis.call('HDEL', KEYS[2], known[i]) end
end
for _, area in ipairs(redis.call('HKEYS', KEYS[1])) do
  local token, expiry = lease(area)
  table.insert(areas, {area, running(expiry, at) and token or ''})
end
return {at, workers, areas}`,

  /** KEYS: leases. ARGV: area, token, worker, ttl. */
  acquire: `${LEASES}
local at = now()
local token, expiry, worker = lease(ARGV[1])
if token and worker ~= ARGV[3] and running(expiry, at) then return 0 end
grant(ARGV[1], ARGV[2], at + ARGV[4], ARGV[3])
return 1`,

  confirm: `${FENCED} return 1`,

  release: `${LEASES} if lease(ARGV[1]) == ARGV[2] then grant(ARGV[1], '-', 0, '') end`,

  /** KEYS: leases, journal, keys…. ARGV: area, token, sequence, entry, retention, records…. */
  append: `${FENCED}
local stored = redis.pcall('XADD', KEYS[2], ARGV[3] .. '-0', 'entry', ARGV[4])
if type(stored) == 'table' then
  -- The next entry may be on its way, and must not be stored after a gap.
  redis.call('HDEL', KEYS[1], ARGV[1])
  return stored
end
for i = 3, #KEYS do redis.call('SET', KEYS[i], ARGV[i + 3], 'PX', ARGV[5]) end`,

  /** KEYS: leases, draft. ARGV: area, token, index, part. */
  writePart: `${FENCED}
if ARGV[3] == '0' then redis.call('UNLINK', KEYS[2]) end
redis.call('RPUSH', KEYS[2], ARGV[4])`,

  /** KEYS: leases, draft, snapshot, journal. ARGV: area, token, the first sequence to keep. */
  commitSnapshot: `${FENCED}
redis.call('RENAME', KEYS[2], KEYS[3])
redis.call('XTRIM', KEYS[4], 'MINID', ARGV[3])`,

  /** KEYS: keys…. ARGV: retention, fingerprints…. */
  claimKeys: `
local records = {}
for i, key in ipairs(KEYS) do
  records[i] = redis.call('GET', key)
  if not records[i] then
    records[i] = ARGV[i + 1]
    redis.call('SET', key, records[i], 'PX', ARGV[1])
  end
end
return records`,
};

type Argument = string | number;
export type RunScript = <Result = void>(
  name: keyof typeof SCRIPTS,
  keys: string[],
  args: Argument[],
) => Promise<Result>;

export function defineScripts(redis: Redis): RunScript {
  const commands = redis as unknown as Record<string, (args: Argument[]) => Promise<never>>;
  for (const [name, lua] of Object.entries(SCRIPTS))
    redis.defineCommand(`cellcast:${name}`, { lua });
  return (name, keys, args) => commands[`cellcast:${name}`]([keys.length, ...keys, ...args]);
}
