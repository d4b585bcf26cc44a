/**
 * Counts of attempts, and dead entries. A count is tied to one write of its item, by that write's
 * sequence number or by the lease's token. So when an older release rewrites an entry, the entry
 * may lose its count, but never gets the count of an earlier entry.
 */
export const ATTEMPTS: string = `
local countsAdded = 0

-- A member is the sequence and the item of a ready or delayed entry.
local function attemptsOf(member)
  return counted > 0 and tonumber(redis.call('ZSCORE', attempts, member)) or 0
end

local function setAttempts(member, count)
  if count == 0 then return end
  counted = counted + redis.call('ZADD', attempts, decimal(count), member)
  countsAdded = countsAdded + 1
end

local function takeAttempts(member)
  local count = attemptsOf(member)
  if count > 0 then counted = counted - redis.call('ZREM', attempts, member) end
  return count
end

-- A lease's count is in its token, where it lasts exactly as long as the lease, whoever ends it.
local function tokenOf(secret, count, maxAttempts)
  return secret .. '.' .. decimal(count) .. (count >= maxAttempts and '.last' or '')
end

-- Gives the count and whether it is the last. An older release's token has no count, and gives 1.
local function readToken(token)
  local count, rest = string.match(token, '%.(%d+)(.*)$')
  return tonumber(count) or 1, rest == '.last'
end

-- Gives a dead item's score and count, or nothing.
local function findDead(item)
  local stored = deadCount > 0 and redis.call('HGET', deadData, item)
  if not stored then return nil end
  local score, count = string.match(stored, '^(%S+) (%d+)$')
  return tonumber(score), tonumber(count)
end

local function takeDead(item)
  local score, count = findDead(item)
  if not score then return nil end
  redis.call('ZREM', dead, item)
  redis.call('HDEL', deadData, item)
  deadCount, hasWritten = deadCount - 1, true
  return score, count
end

-- Takes the item's dead entry, if it has one, and gives the better score and the higher count.
local function mergeWithDead(item, score, count)
  local deadScore, deadAttempts = takeDead(item)
  return math.max(score, deadScore or score), math.max(count, deadAttempts or count)
end

local function markDead(item, score, count)
  score, count = mergeWithDead(item, score, count)
  redis.call('ZADD', dead, nextSequence(false), item)
  redis.call('HSET', deadData, item, decimal(score) .. ' ' .. decimal(count))
  deadCount = deadCount + 1
end
`;
