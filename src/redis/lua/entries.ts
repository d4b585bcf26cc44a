import { MAX_EXACT } from "../layout.ts";

/** Redis serves nobody else while a script runs. */
const MOST_DUE_IN_A_RUN = 1000;

/**
 * Moves entries between ready, delayed, leased and dead, as `AsyncQueue` does. A "hold" is a delay
 * or a lease: a member of the keys `held` and `holds`, which ends at a set time.
 */
export const ENTRIES: string = `
-- 0 - x, unlike -x, never gives negative zero, which pools would count as a separate score.
local function negate(number)
  return 0 - tonumber(number)
end

-- Gives a ready item's member and score, or nothing.
local function findReady(item)
  local sequence = redis.call('HGET', items, item)
  local stored = sequence and redis.call('ZSCORE', entries, sequence .. item)
  if stored then return sequence .. item, negate(stored) end
end

-- This and the other removals give the entry's attempts.
local function unlink(member, score)
  redis.call('ZREM', entries, member)
  local pool = decimal(score)
  if redis.call('HINCRBY', pools, pool, '-1') == 0 then redis.call('HDEL', pools, pool) end
  size, hasWritten = size - 1, true
  return takeAttempts(member)
end

local function removeReady(member, score)
  local count = unlink(member, score)
  redis.call('HDEL', items, afterSequence(member))
  return count
end

-- The caller unlinks the item's old member, if it has one.
local function addReady(item, score, count, isUpdate)
  local sequence = nextSequence(isUpdate)
  redis.call('ZADD', entries, decimal(negate(score)), sequence .. item)
  redis.call('HSET', items, item, sequence)
  redis.call('HINCRBY', pools, decimal(score), '1')
  setAttempts(sequence .. item, count)
  size = size + 1
end

local function isLease(name)
  return string.sub(name, 1, 1) == 'l'
end

local function findHold(name)
  local stored = heldCount > 0 and redis.call('HGET', holds, name)
  if not stored then return nil end
  local score, item = string.match(afterSequence(stored), '^(%S+) (.*)$')
  return { name = name, sequence = sequenceOf(stored), score = tonumber(score), item = item }
end

local function isQueued(item)
  return findReady(item) or findHold('d' .. item)
end

local function saveHold(hold)
  redis.call('HSET', holds, hold.name, hold.sequence .. decimal(hold.score) .. ' ' .. hold.item)
end

-- Adds a millisecond, since now() is rounded down and a hold must not end early.
local function timeAfter(ms)
  return now() + ms + 1
end

local function addHold(name, item, score, ms)
  local hold = { name = name, sequence = nextSequence(false), score = score, item = item }
  redis.call('ZADD', held, decimal(timeAfter(ms)), hold.sequence .. name)
  saveHold(hold)
  heldCount = heldCount + 1
  if isLease(name) then leased = leased + 1 end
  return hold.sequence
end

local function removeHold(hold)
  redis.call('ZREM', held, hold.sequence .. hold.name)
  redis.call('HDEL', holds, hold.name)
  heldCount, hasWritten = heldCount - 1, true
  if not isLease(hold.name) then return takeAttempts(hold.sequence .. hold.item) end
  leased = leased - 1
  return readToken(hold.name)
end

-- Gives when the first hold ends, and its name, or nothing.
local function firstHold()
  if heldCount == 0 then return nil end
  local member, due = unpack(redis.call('ZRANGE', held, '0', '0', 'WITHSCORES'))
  return tonumber(due), afterSequence(member)
end

local function add(item, score, count, delayMs)
  if delayMs == 0 then return addReady(item, score, count) end
  setAttempts(addHold('d' .. item, item, score, delayMs) .. item, count)
end

-- Gives whether the item was ready, delayed or dead.
local function remove(item)
  local member, score = findReady(item)
  if member then removeReady(member, score) end
  local delay = findHold('d' .. item)
  if delay then removeHold(delay) end
  return takeDead(item) or member or delay
end

-- Ends the lease and makes its entry dead, unless the item is also ready or delayed.
local function fail(lease)
  local count = removeHold(lease)
  if not isQueued(lease.item) then markDead(lease.item, lease.score, count) end
end

-- Ends a hold and queues its entry. If the item is already ready or delayed, the two merge, and
-- keep the better score, the earlier time and the higher count of attempts.
local function requeue(hold, delayMs)
  if isLease(hold.name) and select(2, readToken(hold.name)) then return fail(hold) end
  local item, score, count = hold.item, hold.score, removeHold(hold)
  local member, present = findReady(item)
  local delay = not member and findHold('d' .. item)
  if member then
    count = math.max(count, attemptsOf(member))
    if score <= present then return setAttempts(member, count) end
    unlink(member, present)
    addReady(item, score, count)
  elseif delay then
    count = math.max(count, attemptsOf(delay.sequence .. item))
    delay.score = math.max(delay.score, score)
    local due = tonumber(redis.call('ZSCORE', held, delay.sequence .. delay.name))
    if delayMs > 0 and due <= timeAfter(delayMs) then
      setAttempts(delay.sequence .. item, count)
      return saveHold(delay)
    end
    removeHold(delay)
    add(item, delay.score, count, delayMs)
  else
    -- A dead entry beside a delay is one that an older release's push should have replaced.
    if isLease(hold.name) then score, count = mergeWithDead(item, score, count) end
    add(item, score, count, delayMs)
  end
end

-- Ends the holds that are due. There is no background process, so every run of the script does this
-- before its calls. Gives false if more are due.
local function catchUp()
  if updates + ${MOST_DUE_IN_A_RUN} > ${MAX_EXACT} then return true end
  for _ = 1, ${MOST_DUE_IN_A_RUN} do
    local due, name = firstHold()
    if not due or due > now() then return true end
    requeue(findHold(name), 0)
  end
  return false
end
`;
