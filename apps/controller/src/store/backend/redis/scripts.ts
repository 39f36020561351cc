import type { Redis } from 'ioredis';
import { sumOf } from '@cellcast/kit';
import { STORE_FORMAT } from '../backend';
import type { RedisConnections } from './connections';
import { BACKUP, LEASES, REACHED, RESTORING_MARK, STATE } from './keys';

// Each script gets these three keys first, and then the KEYS that its comment names.
const SHARED_KEYS = [LEASES, STATE, BACKUP];

const PRELUDE = `
local LEASES, STATE, BACKUP = KEYS[1], KEYS[2], KEYS[3]
local function now()
  local time = redis.call('TIME')
  return time[1] * 1000 + math.floor(time[2] / 1000)
end
local function lease(area)
  return string.match(redis.call('HGET', LEASES, area) or '', '^(%S+) (%d+) (.*)$')
end
local function grant(area, token, expiry, worker)
  redis.call('HSET', LEASES, area, string.format('%s %.0f %s', token, expiry, worker))
end
-- An expiry far ahead was set before the clock stepped back.
local function running(expiry, at)
  return tonumber(expiry) > at and tonumber(expiry) < at + 120000
end
local function anyRunning(workers)
  for _, expiry in ipairs(redis.call('HVALS', workers)) do
    if running(expiry, now()) then return true end
  end
end
-- What was noted under this lease, and not under an earlier one.
local function noted(field, token)
  local owner, value = string.match(redis.call('HGET', STATE, field) or '', '^(%S+) (.*)$')
  return owner == token and value or nil
end
-- A full Redis lets a script run to its end once it has written, and a deletion is always taken.
local function evenIfFull() redis.call('HDEL', STATE, '') end
local function backingUp() return redis.call('EXISTS', BACKUP) == 1 end
`;

// ARGV[1] is the identity of the data that the process connected to.
const SAME_DATA = `
if redis.call('HGET', STATE, 'identity') ~= ARGV[1] then return redis.error_reply('REPLACED data') end
`;

// ARGV[1] is the area and ARGV[2] the token.
const FENCED = `
if lease(ARGV[1]) ~= ARGV[2] then return redis.error_reply('FENCED') end
`;

// ARGV[3] counts the appends sent before under this lease. Any of them may have been refused.
const NO_GAP = `${FENCED}
if (noted('appends:' .. ARGV[1], ARGV[2]) or '0') ~= ARGV[3] then return redis.error_reply('FENCED') end
`;

const SCRIPTS = {
  /**
   * KEYS: format, format 1's workers, later formats' workers. ARGV: the format just read or '', a new identity.
   * Gives the store's identity, or nothing while older workers run.
   */
  markFormat: `
evenIfFull()
local found = redis.call('GET', KEYS[4]) or ''
if found ~= '${STORE_FORMAT}' then
  if found ~= ARGV[1] then return redis.error_reply('REPLACED format') end
  if found ~= '' and anyRunning(found == '1' and KEYS[5] or KEYS[6]) then return false end
  -- Format 1's heartbeat does not read the mark. A string here fails it, so that it connects again and does.
  if found == '1' then redis.call('SET', KEYS[5], 'moved') end
  redis.call('SET', KEYS[4], '${STORE_FORMAT}')
end
redis.call('HSETNX', STATE, 'identity', ARGV[2])
return redis.call('HGET', STATE, 'identity')`,

  /** KEYS: registry. ARGV: identity, revision, entry, whether it replaces the rest, whether it makes room. */
  appendRegistry: `${SAME_DATA}
local last = redis.call('XREVRANGE', KEYS[4], '+', '-', 'COUNT', 1)[1]
if (last and tonumber(string.match(last[1], '^%d+')) or 0) + 1 ~= tonumber(ARGV[2]) then return 0 end
if ARGV[5] == '1' then evenIfFull() end
redis.call('XADD', KEYS[4], ARGV[2] .. '-0', 'entry', ARGV[3])
if backingUp() then redis.call('HSETNX', BACKUP, KEYS[4], ARGV[2])
elseif ARGV[4] == '1' then redis.call('XTRIM', KEYS[4], 'MAXLEN', 1) end
return 1`,

  /** KEYS: workers, format, probe. ARGV: identity, worker or '', ttl, then an area, a token and a phase for each lease. */
  heartbeat: `${SAME_DATA}
local format = redis.call('GET', KEYS[5])
if not format then return redis.error_reply('REPLACED data') end
if format ~= '${STORE_FORMAT}' then return redis.error_reply('UPGRADED to format version ' .. format) end
-- Changes nothing, and yet is refused wherever a real write would be.
local probe = redis.pcall('SET', KEYS[6], '', 'XX')
evenIfFull()
local at = now()
if ARGV[2] ~= '' then redis.call('HSET', KEYS[4], ARGV[2], string.format('%.0f', at + ARGV[3])) end
for i = 4, #ARGV, 3 do
  local token, _, worker = lease(ARGV[i])
  if token == ARGV[i + 1] then
    grant(ARGV[i], token, at + ARGV[3], worker)
    local field = 'phase:' .. ARGV[i]
    if noted(field, token) ~= ARGV[i + 2] then redis.call('HSET', STATE, field, token .. ' ' .. ARGV[i + 2]) end
  end
end
local workers, areas = {}, {}
local known = redis.call('HGETALL', KEYS[4])
for i = 1, #known, 2 do
  if running(known[i + 1], at) then table.insert(workers, known[i])
  else redis.call('HDEL', KEYS[4], known[i]) end
end
for _, area in ipairs(redis.call('HKEYS', LEASES)) do
  local token, expiry = lease(area)
  if token and running(expiry, at) then
    table.insert(areas, {area, token, noted('phase:' .. area, token) or 'opening'})
  else table.insert(areas, {area}) end
end
return {at, workers, areas, type(probe) == 'table' and probe.err or ''}`,

  /** ARGV: identity, area, token, worker, ttl. */
  acquire: `${SAME_DATA}
local at = now()
local token, expiry, worker = lease(ARGV[2])
if token and worker ~= ARGV[4] and running(expiry, at) then return 0 end
evenIfFull()
grant(ARGV[2], ARGV[3], at + ARGV[5], ARGV[4])
return 1`,

  confirm: NO_GAP,

  release: `if lease(ARGV[1]) == ARGV[2] then evenIfFull() grant(ARGV[1], '-', 0, '') end`,

  /** KEYS: journal, keys…. ARGV: area, token, appends, sequence, entry, retention, records…. */
  append: `${NO_GAP}
redis.call('XADD', KEYS[4], ARGV[4] .. '-0', 'entry', ARGV[5])
redis.call('HSET', STATE, 'appends:' .. ARGV[1], string.format('%s %.0f', ARGV[2], ARGV[3] + 1), '${REACHED}' .. ARGV[1], ARGV[4])
for i = 5, #KEYS do redis.call('SET', KEYS[i], ARGV[i + 2], 'PX', ARGV[6]) end
if backingUp() then
  for i = 4, #KEYS do redis.call('HSETNX', BACKUP, KEYS[i], ARGV[4]) end
end`,

  /** KEYS: draft. ARGV: area, token, index, part. */
  writePart: `${FENCED}
if ARGV[3] == '0' then redis.call('UNLINK', KEYS[4]) end
redis.call('RPUSH', KEYS[4], ARGV[4])`,

  /** KEYS: draft, snapshot, journal. ARGV: area, token, the first sequence to keep. */
  commitSnapshot: `${FENCED}
if backingUp() then
  -- The snapshot that is being read must stay, and with the whole journal it says the same.
  if redis.call('EXISTS', KEYS[5]) == 1 then return redis.call('UNLINK', KEYS[4]) end
  redis.call('HSETNX', BACKUP, KEYS[5], 0)
end
redis.call('RENAME', KEYS[4], KEYS[5])
redis.call('XTRIM', KEYS[6], 'MINID', ARGV[3])
redis.call('HSETNX', STATE, '${REACHED}' .. ARGV[1], 0)`,

  /** KEYS: the area's own. ARGV: area. During a backup it stays known, and is erased afterwards. */
  erase: `
if backingUp() then return end
redis.call('HDEL', LEASES, ARGV[1])
redis.call('HDEL', STATE, 'appends:' .. ARGV[1], 'phase:' .. ARGV[1], '${REACHED}' .. ARGV[1])
redis.call('UNLINK', unpack(KEYS, 4))`,

  /** KEYS: keys…. ARGV: retention, fingerprints…. */
  claimKeys: `
local records = {}
for i = 1, #KEYS - 3 do
  records[i] = redis.call('GET', KEYS[i + 3])
  if not records[i] then
    records[i] = ARGV[i + 1]
    redis.call('SET', KEYS[i + 3], records[i], 'PX', ARGV[1])
  end
end
return records`,

  /** KEYS: as markFormat's. ARGV: token, ttl. Gives the format, or what stands in the way. */
  beginBackup: `
local format = redis.call('GET', KEYS[4]) or ''
if (format == '1' and anyRunning(KEYS[5])) or (format == '2' and anyRunning(KEYS[6])) then return 'older' end
if backingUp() then return 'busy' end
evenIfFull()
redis.call('HSET', BACKUP, 'token', ARGV[1])
redis.call('PEXPIRE', BACKUP, ARGV[2])
return format`,

  /** ARGV: token, ttl; a ttl of 0 ends the backup. Gives 0 if it had lapsed. */
  holdBackup: `
if redis.call('HGET', BACKUP, 'token') ~= ARGV[1] then return 0 end
return redis.call('PEXPIRE', BACKUP, ARGV[2])`,

  /** KEYS: keys…. Gives the value and time to live of each that was not written during the backup. */
  readKeys: `
local found = {}
for i = 4, #KEYS do
  local value = redis.call('GET', KEYS[i])
  if value and not redis.call('HGET', BACKUP, KEYS[i]) then
    table.insert(found, {KEYS[i], value, redis.call('PTTL', KEYS[i])})
  end
end
return found`,

  /** KEYS: format, registry. ARGV: token, whether it may replace. Ends every lease and connection. */
  beginRestore: `
local taken = redis.call('EXISTS', KEYS[5]) == 1 and redis.call('GET', KEYS[4]) ~= '${RESTORING_MARK}'
if taken and ARGV[2] ~= '1' then return 0 end
redis.call('UNLINK', LEASES, STATE, BACKUP)
redis.call('HSET', STATE, 'identity', ARGV[1])
redis.call('SET', KEYS[4], '${RESTORING_MARK}')
return 1`,

  /** KEYS: format. ARGV: token, then each area and the last sequence of its journal. */
  endRestore: `${SAME_DATA}
for i = 2, #ARGV, 2 do
  grant(ARGV[i], '-', 0, '')
  redis.call('HSET', STATE, '${REACHED}' .. ARGV[i], ARGV[i + 1])
end
redis.call('SET', KEYS[4], '${STORE_FORMAT}')`,
};

type Argument = string | number;
export type ScriptName = keyof typeof SCRIPTS;
export type RunScript = <Result = void>(
  name: ScriptName,
  keys: string[],
  args: Argument[],
) => Promise<Result>;

/**
 * Each call sends its script's text. A call by digest is sent again if Redis has lost the script,
 * and later calls would then overtake it.
 */
export function scriptsOn(redis: Redis, connections: RedisConnections): RunScript {
  return (name, own, args) => {
    const keys = [...SHARED_KEYS, ...own];
    const answer = redis.call('eval', [PRELUDE + SCRIPTS[name], keys.length, ...keys, ...args]);
    const bytes = sumOf(args, (arg) => String(arg).length);
    return connections.ask(answer as Promise<never>, bytes);
  };
}
