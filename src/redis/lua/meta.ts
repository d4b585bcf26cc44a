import { LAYOUT_VERSION, SEQUENCE_DIGITS } from "../layout.ts";
import { BAD_KEYS, MORE_KEYS } from "../protocol.ts";

/**
 * Reads `meta`, refuses a queue whose keys do not agree with it, and writes it back at the end of
 * the run. Beside `layout`, `created` and `updates`, a field is there only while it is needed:
 *
 *   others    how many writes were not updates
 *   leased    how many holds are leases
 *   dead      the size of `dead`, and of `remains`
 *   counted   the size of `attempts`
 *   seen      fingerprint() after the last run that left these counters exact
 *   swept     where the search of `attempts` for stale members resumes
 *   anchored  1 while the holds include the anchor
 *   awaited   1 while a call may be waiting
 *   alerted   1 if the last notification told of an entry that is ready, or soon due
 *   served    how many waiters have got an entry
 */
export const META: string = `
local FIELDS = {
  'layout', 'created', 'updates', 'others', 'leased', 'dead', 'counted', 'seen', 'swept',
  'anchored', 'awaited', 'alerted', 'served',
}
local saved = {}
for index, value in ipairs(redis.call('HMGET', meta, unpack(FIELDS))) do
  saved[FIELDS[index]] = value
end
if saved.layout and saved.layout ~= '${LAYOUT_VERSION}' then
  return redis.error_reply('${BAD_KEYS} ' .. meta .. ' has layout ' .. saved.layout ..
    ', and this release of wasm-pqueue reads layout ${LAYOUT_VERSION}')
end

local function savedNumber(field)
  return tonumber(saved[field]) or 0
end

local created, updates, others = tonumber(saved.created), savedNumber('updates'), savedNumber('others')
local deadCount, counted = savedNumber('dead'), savedNumber('counted')
local swept, served = savedNumber('swept'), savedNumber('served')
local anchored, awaited, alerted = saved.anchored, saved.awaited, saved.alerted
local hasWritten = false

-- If meta is missing or incomplete, all the keys are needed to tell a new queue from a damaged one.
local isDescribed = saved.layout and created and tonumber(saved.updates)
if not held and (others > 0 or awaited or not isDescribed) then
  return redis.error_reply('${MORE_KEYS} are needed')
end

-- These reads also stop the script at a key of the wrong type.
local size, heldMembers = redis.call('ZCARD', entries), held and redis.call('ZCARD', held) or 0
local itemCount, poolCount = redis.call('HLEN', items), redis.call('HLEN', pools)
local heldCount = heldMembers - (anchored and 1 or 0)
if awaited then redis.call('ZCARD', waiters) end

-- Shows whether an older release, which does not maintain the counters in meta, has written. Every
-- write that can make a counter wrong changes this text. A pop can only leave a stale member in
-- attempts, so the size is included only while attempts has members.
local function fingerprint()
  return string.format('%.0f %.0f %.0f', updates, counted > 0 and size or 0, heldCount)
end

local function hasOnlyReady()
  return heldCount == 0 and deadCount == 0 and counted == 0
end

-- Whether the counters can be trusted. False from an older release's write until recount().
local isExact = saved.seen == fingerprint() or hasOnlyReady()
local leased = heldCount > 0 and savedNumber('leased') or 0

local function keysAgree()
  if itemCount ~= size or (poolCount == 0) ~= (size == 0) then return false end
  if (holds and redis.call('HLEN', holds) or 0) ~= heldMembers then return false end
  if anchored and saved.seen ~= fingerprint() and not redis.call('HGET', holds, 'anchor') then
    return false
  end
  if not isDescribed and (saved.layout or saved.created or saved.updates or size > 0) then
    return false
  end
  if heldCount > 0 and others == 0 then return false end
  local mayUseAttempts = not isDescribed or not isExact or leased + deadCount + counted > 0
  return not mayUseAttempts or redis.call('ZCARD', attempts) == counted
    and redis.call('ZCARD', dead) == deadCount and redis.call('HLEN', deadData) == deadCount
end

if not keysAgree() then
  return redis.error_reply('${BAD_KEYS} the keys beside ' .. meta ..
    ' do not agree: one was evicted, deleted or edited')
end

-- Redis enforces maxmemory only up to a script's first write. Asking first, with a write that
-- changes nothing in an existing queue, refuses additions and still lets pops free memory.
local refusal
local function prepareToAdd()
  local result = redis.pcall('HSETNX', meta, 'layout', '${LAYOUT_VERSION}')
  if type(result) == 'table' then
    refusal = result.err
  elseif result == 1 then
    created = math.floor(now() / 1000)
    redis.call('HSET', meta, 'created', decimal(created), 'updates', '0')
  end
end

local function saveMeta()
  local changed, gone = {}, {}
  local function save(field, value)
    if type(value) == 'number' then value = value > 0 and decimal(value) end
    if value and value ~= saved[field] then
      table.insert(changed, field)
      table.insert(changed, value)
    elseif saved[field] and not value then
      table.insert(gone, field)
    end
  end
  if updates > 0 then save('updates', updates) end
  if held then
    save('others', others)
    save('leased', isExact and leased)
    save('dead', deadCount)
    save('counted', counted)
    save('seen', isExact and not hasOnlyReady() and fingerprint())
    save('swept', not isExact and swept)
    save('anchored', anchored)
    save('awaited', awaited)
    save('alerted', awaited and alerted)
    save('served', awaited and served)
  end
  -- Only a run that wrote nothing else can be refused here, and then nothing is lost.
  if #changed > 0 and type(redis.pcall('HSET', meta, unpack(changed))) == 'table' then return end
  if #gone > 0 then redis.pcall('HDEL', meta, unpack(gone)) end
end

local function nextSequence(isUpdate)
  updates = updates + 1
  if not isUpdate then others = others + 1 end
  hasWritten = true
  return string.format('%0${SEQUENCE_DIGITS}.0f', updates)
end
`;
